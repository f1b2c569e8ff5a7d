#include "modules/gas_transfer/settings.hpp"

#include "modules/gas_transfer/facts.hpp"

namespace pftlab::gas_transfer {

TransferSettings TransferSettings::of(const Recording& recording) {
  TransferSettings chosen;
  const auto read = [&](double& setting, const NumberFact& fact, double unit = 1) {
    if (const auto value = recording.number(fact)) setting = *value / unit;
  };
  chosen.traditional_units = recording.choice(fact::kUnits) == 1U;
  if (recording.text(fact::kAdjustPressure))
    chosen.adjusts_for_pressure = recording.flag(fact::kAdjustPressure);
  read(chosen.grade_b_share, fact::kGradeB, 100);
  read(chosen.grade_c_share, fact::kGradeC, 100);
  read(chosen.latest_sample_s, fact::kLatestSample);
  read(chosen.airways_L_per_kg, fact::kAirways, 1000);
  read(chosen.relaxed_kPa.to, fact::kHoldHighest);
  read(chosen.relaxed_kPa.from, fact::kHoldLowest);
  if (const auto most = recording.number(fact::kMostTrials))
    chosen.most_trials = static_cast<std::size_t>(*most);
  return chosen;
}

}  // namespace pftlab::gas_transfer
