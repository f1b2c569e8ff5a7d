#include "modules/muscles/pressure_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/physiology/gas.hpp"
#include "models/study/catalogue.hpp"
#include "modules/muscles/pressure_trials.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::muscles {
namespace {

constexpr double kAgreeingShareIn2002 = 0.2;

class Session {
 public:
  Session(TestResult& result, const Manoeuvre& manoeuvre, const MuscleSettings& settings)
      : result_(result),
        manoeuvre_(manoeuvre),
        settings_(settings),
        ranked_(best_available(result.trials, manoeuvre.index)) {
    std::ranges::stable_sort(ranked_, std::greater(),
                             [&](const Trial* trial) { return kPa(trial); });
    is_acceptable_ =
        !ranked_.empty() && ranked_.front()->status(manoeuvre.index) == Status::acceptable;
    // One effort alone may be a freak, but two stronger ones show that the three were not maximal.
    if (!manoeuvre.is_sniff && !agree(0, 3, settings.agreeing_share) &&
        agree(1, 3, settings.agreeing_share))
      best_ = 1;
  }

  void summarise() {
    const double clipped_kPa = highest_clipped_kPa();
    result_.grades[manoeuvre_.index] = 'F';
    result_.repeatable = false;
    if (clipped_kPa > (ranked_.empty() ? 0 : kPa(ranked_[best_]))) {
      result_.withhold(
          {manoeuvre_.index},
          phrase("{}: the strongest effort went beyond the sensor's range. It was at least {}.",
                 manoeuvre_.index, shown(clipped_kPa)));
      result_.next = NextStep{NextStep::Action::limit_reached,
                              "Stop: this patient needs a sensor with a wider range."};
      return;
    }
    if (ranked_.empty())
      result_.withhold({manoeuvre_.index},
                       phrase("{}: no effort is acceptable or usable.", manoeuvre_.index));
    else
      report_best();
    result_.next = manoeuvre_.is_sniff ? next_sniffs() : next_effort();
  }

 private:
  double kPa(const Trial* trial) const { return trial->values.at(manoeuvre_.index); }
  std::string shown(double pressure_kPa) const {
    return settings_.in_kPa ? format_with_unit(manoeuvre_.index, pressure_kPa)
                            : format_with_unit(manoeuvre_.in_cm_h2o(), kCmH2OPerKPa * pressure_kPa);
  }

  /// Whether so many acceptable efforts, from this rank down, lie within `share` of their largest.
  bool agree(std::size_t rank, std::size_t count, double share) const {
    return is_acceptable_ && rank + count <= ranked_.size() &&
           kPa(ranked_[rank + count - 1]) >= (1 - share) * kPa(ranked_[rank]) - 1e-9;
  }

  double highest_clipped_kPa() const {
    double highest = 0;
    for (const Trial& trial : result_.trials) {
      const auto& overrule = trial.verdicts.front().overrule;
      if (!overrule || overrule->status != Status::rejected)
        highest = std::max(highest, trial.marks.find("at_least_kPa").value_or(0));
    }
    return highest;
  }

  char grade() const {
    if (!is_acceptable_) return 'U';
    if (result_.repeatable == true)
      return manoeuvre_.is_sniff && result_.trials.size() < settings_.sniffs ? 'B' : 'A';
    if (agree(0, 3, kAgreeingShareIn2002)) return 'B';
    return agree(0, 2, kAgreeingShareIn2002) ? 'C' : 'E';
  }

  void report_best() {
    const Trial* best = ranked_[best_];
    set_pressure(result_.values, manoeuvre_, kPa(best));
    result_.best_trial = best - result_.trials.data();
    result_.repeatable = agree(best_, manoeuvre_.is_sniff ? 2 : 3, settings_.agreeing_share);
    result_.grades[manoeuvre_.index] = grade();
    if (result_.repeatable == false)
      result_.remarks.push_back(phrase(
          is_acceptable_ ? "{} was not shown to be repeatable, so the true value may be higher."
                         : "No effort for {} was acceptable, so the true value may be higher.",
          manoeuvre_.index));
    double highest_kPa = 0;
    for (const Trial& trial : result_.trials) {
      if (trial.status(manoeuvre_.index) != Status::rejected)
        highest_kPa = std::max(highest_kPa, trial.values.find(manoeuvre_.index).value_or(0));
    }
    if (kPa(best) < (1 - settings_.agreeing_share) * highest_kPa)
      result_.remarks.push_back(phrase("One effort for {} reached {}, but was not matched.",
                                       manoeuvre_.index, shown(highest_kPa)));
  }

  Phrase coaching(const Phrase& wanted) const {
    const bool was_sound = result_.trials.empty() ||
                           result_.trials.back().status(manoeuvre_.index) == Status::acceptable;
    return was_sound ? wanted : latest_words(result_.trials, wanted);
  }

  NextStep next_effort() const {
    using enum NextStep::Action;
    const bool is_still_rising = best_ > 0 && ranked_.front() == &result_.trials.back();
    const bool has_room = result_.trials.size() < kMostTrials;
    if (result_.repeatable == true && !(is_still_rising && has_room))
      return NextStep{done, "Done: three acceptable efforts agree."};
    if (!has_room)
      return NextStep{limit_reached, "Stop: more efforts would only tire the patient."};
    return NextStep{another,
                    phrase("Another effort, after a rest. {}",
                           coaching(is_still_rising ? "The last was the strongest so far."
                                                    : phrase("Three must agree within {:g} %.",
                                                             100 * settings_.agreeing_share)))};
  }

  NextStep next_sniffs() const {
    using enum NextStep::Action;
    const std::size_t count = result_.trials.size();
    if (count >= settings_.sniffs && result_.repeatable == true)
      return NextStep{done, phrase("Done: the best two of {} sniffs agree.", count)};
    if (count >= kMostSniffs)
      return NextStep{limit_reached, "Stop: more sniffs would only tire the patient."};
    return NextStep{
        another,
        phrase("More sniffs. {}",
               coaching(phrase("Of {} or more, the best two must agree.", settings_.sniffs)))};
  }

  TestResult& result_;
  const Manoeuvre& manoeuvre_;
  const MuscleSettings& settings_;
  std::vector<const Trial*> ranked_;  ///< From the strongest down.
  bool is_acceptable_ = false;
  std::size_t best_ = 0;  ///< The rank of the one that is reported.
};

}  // namespace

void summarise_efforts(TestResult& result, const Manoeuvre& manoeuvre,
                       const MuscleSettings& settings, const Subject& subject) {
  result.units = settings.in_kPa ? "" : "cmH2O";
  Session(result, manoeuvre, settings).summarise();
  if (!manoeuvre.is_sniff || !result.best_trial || !subject.sex) return;
  const double enough_cmH2O =
      subject.sex == Sex::male ? settings.enough_in_men_cmH2O : settings.enough_in_women_cmH2O;
  result.trials[*result.best_trial].marks.set("enough_kPa", enough_cmH2O / kCmH2OPerKPa);
}

void complete_typed_pressure(TestResult& result, const Manoeuvre& manoeuvre,
                             const Recording& recording) {
  const auto cmH2O = result.values.find(manoeuvre.in_cm_h2o());
  const auto kPa = cmH2O ? *cmH2O / kCmH2OPerKPa : result.values.find(manoeuvre.index);
  if (!kPa) return;
  if (std::abs(result.values.find(manoeuvre.index).value_or(*kPa) - *kPa) > 0.1)
    throw recording.error(
        phrase("{} differs between kPa and cmH2O: give only one", manoeuvre.index));
  if (!Range{kLeastEffort_kPa, kStrongest_kPa}.holds(*kPa))
    throw recording.error(
        phrase("no one has a {} of {:.3g} kPa: check its unit", manoeuvre.index, *kPa));
  set_pressure(result.values, manoeuvre, *kPa);
  result.units = MuscleSettings::of(recording).in_kPa ? "" : "cmH2O";
}

}  // namespace pftlab::muscles
