#include "modules/challenge/guide.hpp"

#include "models/study/stage_facts.hpp"
#include "modules/challenge/facts.hpp"
#include "modules/challenge/screening.hpp"

#include <algorithm>

namespace pftlab::challenge {
namespace {

using Action = DosingGuide::Action;
using Given = DosingProgress::Given;

constexpr double kLeadIn_s = 15;  // From the start of a run to its blast, with the quiet breaths.
constexpr double kVentilationPerFev1 = 0.6 * 40;  // 60 % of an MVV of 40 times FEV1.
constexpr double kLowestSpo2_pct = 88;            // Our own.

class Guide {
 public:
  Guide(const Course& course, const DosingData& data, const DosingProgress& progress)
      : course_(course), rules_(course.rules), data_(data), progress_(progress) {
    for (const Given& given : progress.given)
      (given.stage.phase == Phase::post ? relief_ : dose_) = &given;
  }

  DosingGuide next() const {
    const Phrase stop = reason_to_stop();
    const bool was_provoked = dose_ != nullptr || course_.diluent || !course_.steps.empty() ||
                              data_.keys.text(fact::kLastDose);
    DosingGuide guide = !was_provoked   ? before_the_first_dose(stop)
                        : !stop.empty() ? recovery()
                                        : after_a_dose();
    guide.stop = stop;
    if (stop.empty() && guide.stage.phase == Phase::dosed) {
      guide.details = details_of(guide.stage);
      guide.alarm = alarm_of(guide.stage);
    }
    return guide;
  }

 private:
  std::size_t place_of(const Stage& stage) const {
    return std::ranges::find(progress_.plan, stage) - progress_.plan.begin();
  }

  bool is_complete(const Stage& stage) const {
    const Measure* measure = course_.find(stage);
    return measure != nullptr && measure->is_complete();
  }

  Phrase details_of(const Stage& stage) const {
    const auto mg_mL = rules_.concentration_mg_mL(stage);
    const Phrase name = Phrase(rules_.name).capitalised();
    const Phrase drug = !rules_.has_doses() || stage.dose_ug == 0.0 ? Phrase()
                        : mg_mL && !rules_.by_concentration
                            ? phrase("{}, {}, from a solution of {:.3g} mg/mL.", name,
                                     rules_.label_of(stage), *mg_mL)
                            : phrase("{}, {}.", name, rules_.label_of(stage));
    return in_turn({drug, course_.stop_L()
                              ? phrase("The test stops at an FEV1 of {:.2f} L.",
                                       std::floor(100 * *course_.stop_L() + 1e-6) / 100)
                              : Phrase()});
  }

  /// It does not wait for the second blow, which may never come.
  Phrase alarm_of(const Stage& stage) const {
    const Measure* made = course_.find(stage);
    if (made == nullptr || !made->lowest_L || !course_.stop_L() ||
        !course_.falls_by({.fev1_L = made->lowest_L},
                          100 * (1 - *course_.stop_L() / *course_.baseline_L())))
      return {};
    return phrase(
        "A blow gave an FEV1 of {:.2f} L, a fall of {:.0f} %. Look at the patient, and stop if "
        "they are in distress.",
        *made->lowest_L, *course_.fall_pct({.fev1_L = made->lowest_L}));
  }

  /// Nothing while it is being given.
  std::optional<double> since_dose_s() const {
    const auto lasted_s = rules_.giving_s ? rules_.giving_s : dose_->lasted_s;
    if (!lasted_s || (rules_.giving_s && dose_->since_s < *lasted_s)) return std::nullopt;
    return std::max(0.0, dose_->since_s - *lasted_s);
  }

  /// Blows from files, of a dose that this challenge has not come to.
  bool has_foreign_blows() const {
    const auto is_foreign = [&](const Measure& one) {
      return dose_ == nullptr || place_of(one.stage) == progress_.plan.size() ||
             (rules_.has_doses() && place_of(one.stage) > place_of(dose_->stage));
    };
    return std::ranges::any_of(course_.steps, is_foreign) ||
           (course_.diluent && is_foreign(*course_.diluent));
  }

  Phrase stop_for_doses() const {
    if (const auto fall_pct = course_.fall_from_diluent_pct();
        fall_pct && course_.diluent->is_complete())
      return phrase("FEV1 fell by {:.1f} % before any {} was given.", *fall_pct,
                    Phrase(rules_.name));
    // Of the present dose's blows the larger counts, so it is judged only once both are made.
    if (const Measure* step = course_.first_positive();
        step != nullptr && (step->is_complete() || step->stage != dose_->stage))
      return phrase(step->is_half_filled ? "FEV1 fell by {:.1f} %."
                                         : "FEV1 fell by {:.1f} %, which is positive.",
                    *course_.fall_pct(*step));
    if (dose_->stage == progress_.plan.back() && is_complete(dose_->stage))
      return "The last dose has been measured.";
    if (dose_->since_s > rules_.longest_gap_s)
      return phrase("Over {:g} min have passed since the last dose.", rules_.longest_gap_s / 60);
    return {};
  }

  /// No dose follows exercise, so a positive FEV1 is followed down until it turns.
  Phrase stop_for_exercise() const {
    const Measure* deepest = course_.deepest();
    if (deepest != nullptr && course_.falls_by(*deepest, rules_.limits.front()))
      return phrase("FEV1 fell by {:.1f} %, which is severe.", *course_.fall_pct(*deepest));
    if (course_.first_positive() != nullptr && deepest != &course_.steps.back() &&
        course_.steps.back().is_complete())
      return phrase("FEV1 fell by {:.1f} %, which is positive.", *course_.fall_pct(*deepest));
    if (is_complete(progress_.plan.back())) return "The last time has been measured.";
    if (since_dose_s().value_or(dose_->since_s) >
        due_s(progress_.plan.back()) + rules_.longest_gap_s)
      return "The time for the blows has passed.";
    return {};
  }

  Phrase reason_to_stop() const {
    if (data_.keys.text(fact::kDosingStop)) return data_.keys.message(fact::kDosingStop);
    if (has_foreign_blows()) return "The study holds blows after a dose that was not given here.";
    if (const auto last = data_.keys.text(fact::kLastDose);
        last && (dose_ == nullptr || dose_->stage.id() != *last))
      return "The protocol has changed since the last dose.";
    if (relief_ != nullptr || !course_.recoveries.empty())
      return "A bronchodilator has been given.";
    if (dose_ == nullptr) return {};
    if (!course_.first_L()) return "The baseline FEV1 has been rejected.";
    if (const auto pct = data_.keys.number(fact::kSaturationIn, name_in_keys(dose_->stage));
        pct && *pct < kLowestSpo2_pct)
      return phrase("SpO2 fell to {:g} %.", *pct);
    for (const StageBlows& blows : data_.stages) {
      for (const Recording& blow :
           blows.result->stage == dose_->stage ? blows.recordings : blows.recordings.first(0)) {
        if (const auto pct = blow.number(fact::kLowestSaturation); pct && *pct < kLowestSpo2_pct)
          return phrase("SpO2 fell to {:g} %.", *pct);
      }
    }
    if (std::ranges::any_of(course_.steps, &Measure::has_failed) ||
        (course_.diluent && course_.diluent->has_failed()))
      return "Four blows gave no acceptable FEV1.";
    return rules_.has_doses() ? stop_for_doses() : stop_for_exercise();
  }

  static DosingGuide refusal(const Phrase& text) {
    return {.action = Action::refused, .title = "No challenge", .text = text};
  }

  DosingGuide before_the_first_dose(const Phrase& stop) const {
    if (!stop.empty()) return refusal(stop);
    if (!data_.keys.text(fact::kScreening))
      return {.action = Action::screen,
              .title = "Ask first",
              .text = "Go through the contraindications with the patient."};
    const auto refused = [](const Phrase& objection) {
      return refusal(phrase("It may not begin, because {}.", objection));
    };
    if (const Phrase objection = objection_to_answers(rules_.agent, data_); !objection.empty())
      return refused(objection);
    if (!progress_.is_today) return refused("the baseline is not today's");
    const TestResult* baseline = course_.first ? course_.first->result : nullptr;
    const Phrase objection = objection_to_baseline(course_, data_);
    if (baseline == nullptr || (baseline->next.action == NextStep::Action::another &&
                                (!objection.empty() || course_.first->acceptable < 3)))
      return {
          .action = Action::blow,
          .title = "Measure the baseline",
          .text = baseline == nullptr ? "It takes three acceptable blows." : baseline->next.advice,
          .may_blow_in = Stage()};
    if (baseline->next.action == NextStep::Action::stop)
      return refused("the blows alone have made FEV1 fall");
    return objection.empty() ? offer(progress_.plan.front(), 0) : refused(objection);
  }

  Phrase how_to_give(const Stage& stage) const {
    if (!rules_.has_doses())
      return phrase(
          "Nose clip on, in dry air under 25 °C. Hold {:.0f} L/min, or 85 % of the "
          "greatest heart rate, for 4 to 6 min.",
          kVentilationPerFev1 * *course_.first_L());
    if (rules_.giving_s)
      return phrase("Quiet breaths from the nebuliser for {:g} s, and no deep ones.",
                    *rules_.giving_s);
    const std::size_t place = place_of(stage);
    const double capsules_mg =
        rules_.dose_of(stage) - (place == 0 ? 0 : rules_.dose_of(progress_.plan[place - 1]));
    return capsules_mg == 0 ? "Have the patient inhale from the empty capsule."
                            : phrase("Have the patient inhale {:g} mg now.", capsules_mg);
  }

  DosingGuide offer(const Stage& stage, double wait_s) const {
    return {.action = Action::give,
            .stage = stage,
            .title = rules_.has_doses() ? phrase("Next dose: {}", rules_.label_of(stage))
                                        : "Begin the exercise",
            .text = how_to_give(stage),
            .wait_s = std::max(0.0, wait_s)};
  }

  /// Of the next blow in a stage, from the end of the dose.
  double due_s(const Stage& stage) const {
    if (!rules_.has_doses()) return 60 * minutes_after_exercise(stage).value_or(0);
    const Measure* made = course_.find(stage);
    return made == nullptr ? rules_.blows_s.front() : rules_.blows_s.back();
  }

  /// The first time that is still open, unless a later one has come meanwhile.
  Stage time_to_measure(double since_s) const {
    Stage stage = progress_.plan.back();
    for (std::size_t left = progress_.plan.size(); left > 0; --left) {
      if (is_complete(progress_.plan[left - 1])) break;
      stage = progress_.plan[left - 1];
      if (due_s(stage) <= since_s || course_.find(stage) != nullptr) break;
    }
    return stage;
  }

  DosingGuide blow(const Stage& stage, double wait_s, double since_s) const {
    const Measure* made = course_.find(stage);
    const bool has_failed_one = made != nullptr && made->acceptable < made->blows;
    return {
        .action = Action::blow,
        .stage = stage,
        .title =
            phrase("{}: blow {}", rules_.label_of(stage), made == nullptr ? 1 : made->blows + 1),
        .text =
            made != nullptr && made->is_half_filled
                ? "The lungs seem not to have been full. Repeat the blow, from a full breath in."
            : made != nullptr && made->are_far_apart
                ? "The two blows are far apart, so a third is needed."
            : has_failed_one ? "A blow was not acceptable, so another is needed."
            : rules_.takes_smallest && stage.phase == Phase::dosed && stage.dose_ug != 0.0
                ? "Of two acceptable blows, the smaller FEV1 counts."
                : "Of two acceptable blows, the larger FEV1 counts.",
        .wait_s = std::max(0.0, wait_s),
        .since_dose_s = since_s,
        .may_blow_in = wait_s <= 0 ? std::optional(stage) : std::nullopt};
  }

  DosingGuide after_a_dose() const {
    const auto since_s = since_dose_s();
    if (!since_s)
      return {.action = Action::giving,
              .stage = dose_->stage,
              .title = rules_.has_doses() ? phrase("Giving: {}", rules_.label_of(dose_->stage))
                                          : "Exercising",
              .text = how_to_give(dose_->stage),
              .wait_s = rules_.giving_s ? *rules_.giving_s - dose_->since_s : 0,
              .since_dose_s = dose_->since_s};
    const Stage stage = rules_.has_doses() ? dose_->stage : time_to_measure(*since_s);
    if (!is_complete(stage)) return blow(stage, due_s(stage) - kLeadIn_s - *since_s, *since_s);
    DosingGuide guide =
        offer(progress_.plan.at(place_of(stage) + 1), rules_.interval_s - dose_->since_s);
    guide.since_dose_s = since_s;
    return guide;
  }

  DosingGuide recovery() const {
    const Phrase still_down = why_still_down(course_, data_.keys);
    if (const auto decision = data_.keys.text(fact::kDecision))
      return {.action = Action::done,
              .title = "The physician has decided",
              .text = Phrase::verbatim(std::string(*decision))};
    const Phrase finished =
        phrase("FEV1 is back at {:g} % or more of the first one, so the patient may leave.",
               rules_.recovered_pct);
    if (!course_.recoveries.empty() && still_down.empty())
      return {.action = Action::done, .title = "Recovered", .text = finished};
    if (relief_ == nullptr)
      return {.action = Action::give,
              .stage = {Phase::post},
              .title = "Give the bronchodilator",
              .text = still_down.empty() ? "No further dose is given." : still_down};
    const Measure* made = course_.find(relief_->stage);
    // An early blow may show that FEV1 is back, but not that the drug has failed.
    const double wait_s = progress_.bronchodilator_wait_s - relief_->since_s;
    const bool is_all_early = made != nullptr && !made->times_s.empty() &&
                              made->times_s.back() < progress_.bronchodilator_wait_s;
    if (made == nullptr || is_all_early || !(made->is_complete() || made->has_failed())) {
      DosingGuide guide = blow(relief_->stage, wait_s, relief_->since_s);
      guide.may_blow_in = relief_->stage;
      guide.may_relieve_again = relief_->stage != second_bronchodilator();
      if (wait_s > 0)
        guide.text = in_turn({still_down, "A blow may be made early, to see how the patient is."});
      return guide;
    }
    if (relief_->stage != second_bronchodilator())
      return {.action = Action::give,
              .stage = second_bronchodilator(),
              .title = "Give the bronchodilator again",
              .text = phrase("{} Tell the physician.", still_down)};
    return {.action = Action::decide,
            .stage = relief_->stage,
            .title = "Call the physician",
            .text = phrase("{} The patient stays until it is back, or a physician has decided.",
                           still_down),
            .since_dose_s = relief_->since_s,
            .may_blow_in = relief_->stage};
  }

  const Course& course_;
  const Rules& rules_;
  const DosingData& data_;
  const DosingProgress& progress_;
  const Given* dose_ = nullptr;    ///< The last one.
  const Given* relief_ = nullptr;  ///< The last bronchodilator.
};

}  // namespace

DosingGuide guide_through(const Course& course, const DosingData& data,
                          const DosingProgress& progress) {
  return Guide(course, data, progress).next();
}

}  // namespace pftlab::challenge
