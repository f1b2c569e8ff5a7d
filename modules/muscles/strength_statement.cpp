#include "modules/muscles/strength_statement.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "models/interpretation/draft_rules.hpp"
#include "models/interpretation/wording.hpp"
#include "models/physiology/gas.hpp"
#include "models/study/catalogue.hpp"
#include "modules/muscles/manoeuvre.hpp"
#include "modules/muscles/settings.hpp"
#include "modules/toolkit/posture.hpp"

namespace pftlab::muscles {
namespace {

constexpr double kVentilation_cmH2O = 40;  // CHEST 2023; unconfirmed.

/// One reported pressure, in the unit that the lab shows.
struct Pressure {
  const Manoeuvre* manoeuvre;
  const TestResult* result;
  std::string index;
  double value;
  std::optional<Score> score;
  std::optional<double> at_age_y;  ///< Of that score, for someone whom the equations do not cover.

  double kPa() const { return index == manoeuvre->index ? value : value / kCmH2OPerKPa; }
  Phrase words() const {
    return Phrase::verbatim(fmt::format("{} {}", manoeuvre->index, format_with_unit(index, value)));
  }
  bool is_low() const { return score && score->low(); }
  bool is_normal() const { return score && !score->low(); }
  /// A poor effort looks like weakness, so a low value counts only if it is the patient's best.
  bool is_sure() const {
    const double lln_kPa = score->prediction.lln * kPa() / value;
    return result->repeatable != false &&
           std::ranges::none_of(result->trials, [&](const Trial& trial) {
             return trial.status(manoeuvre->index) != Status::rejected &&
                    trial.values.find(manoeuvre->index) >= lln_kPa;
           });
  }
};

std::optional<Pressure> pressure_in(const StudyResults& study, const Manoeuvre& manoeuvre) {
  for (const TestResult* result : study.results) {
    const std::string index = shown_as(manoeuvre.index, result->units);
    std::optional<double> at_age_y;
    if (const auto value = value_of(result->values, index))
      return Pressure{
          &manoeuvre,
          result,
          index,
          *value,
          study.reading.references.nearest_score(index, value, study.subject, {}, &at_age_y),
          at_age_y};
  }
  return std::nullopt;
}

class StrengthReading {
 public:
  explicit StrengthReading(const StudyResults& study)
      : study_(study),
        mip_(pressure_in(study, kMip)),
        mep_(pressure_in(study, kMep)),
        snip_(pressure_in(study, kSnip)),
        fall_(supine_fall_in(study)) {}

  bool is_empty() const { return !mip_ && !mep_ && !snip_; }

  Statement statement() const {
    std::vector<Phrase> values;
    Statement made;
    for (const auto& one : {mip_, mep_, snip_}) {
      if (!one) continue;
      values.push_back(one->words());
      made.values.set(one->manoeuvre->index, one->kPa());
      made.reasons.push_back(reason_for(*one));
    }
    if (fall_) made.values.set("supine_fall", fall_->share());
    made.text = in_turn({phrase("{} ({}).", verdict(), in_turn(values, ", ")), of_the_limit(),
                         of_the_sniff(), of_the_effort(), of_the_volumes(), of_the_posture()});

    if (const Pressure* feeble = under_the_threshold()) {
      made.in_headline =
          phrase("inspiratory muscle strength is severely reduced ({})", feeble->words());
      made.urgent = phrase("{} is under the {:g} cmH2O at which ventilation is considered",
                           feeble->words(), kVentilation_cmH2O);
    } else if (weak_in() || weak_out()) {
      const Pressure& weak = weak_in() ? *mip_ : *mep_;
      made.in_headline = phrase("respiratory muscle strength is reduced ({})", weak.words());
      made.gravity = gravity_of(*weak.score);
      if (const auto& capacity = study_.interpretation.scores.capacity;
          weak_in() && !study_.subject.has(Condition::neuromuscular) &&
          study_.interpretation.lows.ratio == false && capacity &&
          capacity->percent() < rule::kVentilationFvc_pct)
        made.urgent = phrase(
            "with weak muscles, FVC is {:.0f} % of predicted, at which ventilation is considered",
            capacity->percent());
    }
    return made;
  }

 private:
  std::optional<double> enough_sniff_kPa() const {
    if (!snip_ || !study_.subject.sex) return std::nullopt;
    const MuscleSettings usual;
    const double usual_cmH2O =
        study_.subject.sex == Sex::male ? usual.enough_in_men_cmH2O : usual.enough_in_women_cmH2O;
    const TestResult& result = *snip_->result;
    const auto chosen = result.best_trial
                            ? result.trials.at(*result.best_trial).marks.find("enough_kPa")
                            : std::nullopt;
    return chosen.value_or(usual_cmH2O / kCmH2OPerKPa);
  }
  bool sniffs_well() const { return enough_sniff_kPa() && snip_->kPa() > *enough_sniff_kPa(); }
  /// Either test, if it is normal, outweighs the other, which may have been done badly.
  bool strong_in() const { return sniffs_well() || (mip_ && mip_->is_normal()); }
  bool weak_in() const {
    return under_the_threshold() != nullptr || (mip_ && mip_->is_low() && !strong_in());
  }

  /// In a known neuromuscular disease either pressure counts. Otherwise the better one does, unless
  /// it is usual for the person's age and near the threshold.
  const Pressure* under_the_threshold() const {
    const bool is_known = study_.subject.has(Condition::neuromuscular);
    const Pressure* chosen = mip_ ? &*mip_ : snip_ ? &*snip_ : nullptr;
    if (mip_ && snip_ && (snip_->kPa() < mip_->kPa()) == is_known) chosen = &*snip_;
    const double cmH2O = chosen == nullptr ? HUGE_VAL : chosen->kPa() * kCmH2OPerKPa;
    if (cmH2O >= kVentilation_cmH2O - 0.01) return nullptr;
    const bool is_usual = chosen->is_normal() || study_.subject.age_y.value_or(kAdultAge_y) < 6;
    return is_known || !is_usual || cmH2O < 0.75 * kVentilation_cmH2O ? chosen : nullptr;
  }

  Phrase of_the_limit() const {
    if (under_the_threshold() != nullptr)
      return phrase("That is under {:g} cmH2O, a limit that holds at any age.", kVentilation_cmH2O);
    const auto at_age_y = mip_ ? mip_->at_age_y : mep_ ? mep_->at_age_y : std::nullopt;
    return at_age_y
               ? phrase("The limits are those at age {:g}, the nearest that there are.", *at_age_y)
               : Phrase();
  }
  bool weak_out() const { return mep_ && mep_->is_low(); }
  bool strong_out() const { return mep_ && mep_->is_normal(); }

  Phrase verdict() const {
    if (weak_in())
      return weak_out() ? "Inspiratory and expiratory muscle strength are reduced"
             : strong_out()
                 ? "Inspiratory muscle strength is reduced, and expiratory strength is normal"
                 : "Inspiratory muscle strength is reduced";
    if (weak_out())
      return strong_in() ? "Expiratory muscle strength is reduced, without inspiratory weakness"
                         : "Expiratory muscle strength is reduced";
    if (mip_ && mip_->is_normal())
      return strong_out() ? "Respiratory muscle strength is normal"
                          : "Inspiratory muscle strength is normal";
    if (sniffs_well()) return "The sniff excludes marked inspiratory weakness";
    if (strong_out()) return "Expiratory muscle strength is normal";
    return mip_ || mep_ ? "There are no limits of normal for this person's mouth pressures"
                        : "The sniff alone neither shows nor excludes weakness";
  }

  Phrase of_the_sniff() const {
    if (mip_ && mip_->is_low() && !weak_in() && sniffs_well())
      return "MIP is low, which is then more likely a matter of technique.";
    if (weak_in() && !snip_) return "A sniff would help to confirm it.";
    return {};
  }

  Phrase of_the_effort() const {
    if ((weak_in() && mip_ && mip_->score && !mip_->is_sure()) || (weak_out() && !mep_->is_sure()))
      return "It was not shown to be the best effort, so poor technique may explain it.";
    return weak_out() && strong_in() ? "A low MEP alone is often from a leak at the lips."
                                     : Phrase();
  }

  Phrase of_the_volumes() const {
    const Interpretation& pattern = study_.interpretation;
    const bool is_obstructed = pattern.lows.ratio == true;
    const bool is_small =
        pattern.lows.tlc.value_or(pattern.lows.capacity == true && !is_obstructed);
    if (weak_in() && !weak_out() &&
        (is_obstructed || pattern.statement("hyperinflation") != nullptr))
      return "In obstruction, hyperinflation shortens the diaphragm and lowers MIP without disease "
             "of the muscles.";
    if (weak_in() || (weak_out() && !strong_in()))
      return is_small ? "This weakness can explain the small lung volumes."
             : pattern.lows.capacity == false
                 ? "The vital capacity is still normal, as it is until weakness is marked."
                 : Phrase();
    return is_small && strong_in() && !weak_out()
               ? "So weakness is unlikely to explain the small lung volumes."
               : Phrase();
  }

  Phrase of_the_posture() const {
    if (!fall_) return weak_in() ? "Measure the VC lying down, to judge the diaphragm." : Phrase();
    if (fall_->points_to_diaphragm())
      return weak_in() ? "The fall in VC on lying down fits this."
                       : "The fall in VC on lying down still calls for a study of the diaphragm.";
    return weak_in() && !fall_->is_raised()
               ? "The VC holds up on lying down, which speaks against a paralysed diaphragm."
               : Phrase();
  }

  Phrase reason_for(const Pressure& one) const {
    if (one.score) return against_limits(one.index, *one.score);
    if (one.manoeuvre->is_sniff && enough_sniff_kPa())
      return phrase("{} is {} the {} that exclude marked weakness", one.words(),
                    sniffs_well() ? "over" : "not over",
                    format_with_unit(one.index, *enough_sniff_kPa() * one.value / one.kPa()));
    const Predicted predicted = study_.reading.references.predict(one.index, study_.subject);
    const auto* why = std::get_if<Phrase>(&predicted);
    return phrase("{} has no prediction: {}", one.words(),
                  why != nullptr ? *why : "it is not positive");
  }

  const StudyResults& study_;
  std::optional<Pressure> mip_;
  std::optional<Pressure> mep_;
  std::optional<Pressure> snip_;
  std::optional<SupineFall> fall_;
};

}  // namespace

std::optional<Statement> strength_statement(const StudyResults& study) {
  std::vector<Phrase> withheld;
  for (const TestResult* result : study.results) {
    if (result->test == kMip.test || result->test == kMep.test || result->test == kSnip.test)
      std::ranges::copy(result->reasons(), std::back_inserter(withheld));
  }
  if (const StrengthReading reading(study); !reading.is_empty()) {
    Statement made = reading.statement();
    made.reasons.insert(made.reasons.end(), withheld.begin(), withheld.end());
    return made;
  }
  if (withheld.empty()) return std::nullopt;
  return Statement::of("", "Muscle strength was tried, but gave no value that can be trusted.",
                       withheld);
}

}  // namespace pftlab::muscles
