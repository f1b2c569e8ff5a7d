#include "modules/muscles/settings.hpp"

#include "modules/muscles/facts.hpp"

namespace pftlab::muscles {

MuscleSettings MuscleSettings::of(const Recording& recording) {
  MuscleSettings chosen;
  const auto read = [&](double& setting, const NumberFact& fact, double unit = 1) {
    if (const auto value = recording.number(fact)) setting = *value / unit;
  };
  chosen.in_kPa = recording.choice(fact::kUnits) == 1U;
  read(chosen.mean_over_s, fact::kMeanOver);
  read(chosen.least_effort_s, fact::kLeastEffort);
  read(chosen.agreeing_share, fact::kAgreement, 100);
  read(chosen.longest_sniff_s, fact::kLongestSniff);
  read(chosen.enough_in_men_cmH2O, fact::kEnoughInMen);
  read(chosen.enough_in_women_cmH2O, fact::kEnoughInWomen);
  if (const auto sniffs = recording.number(fact::kSniffs))
    chosen.sniffs = static_cast<std::size_t>(*sniffs);
  return chosen;
}

}  // namespace pftlab::muscles
