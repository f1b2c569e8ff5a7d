#include "modules/challenge/summary.hpp"

#include <algorithm>

#include "models/words/text.hpp"
#include "modules/challenge/facts.hpp"
#include "modules/challenge/screening.hpp"
#include "modules/challenge/side_findings.hpp"
#include "modules/challenge/verdict.hpp"

namespace pftlab::challenge {
namespace {

constexpr double kLate_s = 180;

// Airways that narrow lower FEV1 more than FVC. Lungs that are not filled lower both alike.
constexpr double kNotableFallOfFvc = 0.1;
constexpr double kLeastFallOfRatio = 0.01;

bool shrank_in_proportion(const Values& now, const Values& before) {
  return now.has("FEV1_FVC") && before.has("FEV1_FVC") &&
         now.find("FVC").value_or(HUGE_VAL) <
             (1 - kNotableFallOfFvc) * before.find("FVC").value_or(0) &&
         now.at("FEV1_FVC") > before.at("FEV1_FVC") - kLeastFallOfRatio;
}

Phrase times_of(const Measure& measure) {
  if (measure.typed) return "typed";
  if (measure.times_s.empty()) return {};
  const bool in_minutes = measure.times_s.back() > 240;
  std::vector<std::string> times;
  times.reserve(measure.times_s.size());
  for (const double time_s : measure.times_s)
    add_once(times, fmt::format("{:.0f}", in_minutes ? time_s / 60 : time_s));
  return phrase(in_minutes ? "{} min" : "{} s", joined(times));
}

std::vector<DosingResult::Step> table_of(const Course& course) {
  std::vector<DosingResult::Step> table;
  const auto add = [&](const Measure& one, std::optional<double> fall_pct) {
    table.push_back(
        {one.stage, course.rules.label_of(one.stage), one.fev1_L, fall_pct, times_of(one)});
  };
  for (const auto* before : {&course.first, &course.diluent}) {
    if (*before) add(**before, {});
  }
  for (const auto* list : {&course.steps, &course.recoveries}) {
    for (const Measure& one : *list) add(one, course.fall_pct(one));
  }
  return table;
}

std::optional<Plot> plot_of(const Course& course, const Verdict& verdict) {
  const Rules& rules = course.rules;
  Plot plot{.title = rules.has_doses() ? "Dose and response" : "After exercise",
            .x_label = rules.has_doses() ? phrase("Dose ({})", rules.unit) : "Time (min)",
            .y_label = "Fall of FEV1 (%)",
            .series = {{}, {"", Series::Style::guide, {}, true}},
            .x_log = rules.has_doses()};
  std::vector<Point>& points = plot.series[0].points;
  if (!rules.has_doses()) points.push_back({0, 0});
  for (const Measure& step : course.steps) {
    const auto x =
        rules.has_doses() ? rules.dose_of(step.stage) : minutes_after_exercise(step.stage);
    if (!x || !course.fall_pct(step)) continue;
    points.push_back({*x, *course.fall_pct(step)});
    plot.markers.push_back({points.back(), ""});
  }
  if (plot.markers.empty()) return std::nullopt;
  const double start = points.front().x;
  plot.series[1].points = {{start, rules.positive_pct}};
  plot.least = {{start, rules.has_doses() ? std::max(start, rules.full_dose) : 30},
                {0, 1.25 * rules.positive_pct}};
  if (const auto dose = verdict.values.find(rules.index))
    plot.markers.push_back({{*dose, rules.positive_pct}, rules.dose_label});
  return plot;
}

void remark_on_blows(const Course& course, const Measure& one, std::vector<Phrase>& remarks) {
  const Phrase label = course.rules.label_of(one.stage);
  if (!one.fev1_L)
    remarks.push_back(phrase("{}: no blow gave an FEV1.", label));
  else if (one.acceptable == 0 && !one.typed)
    remarks.push_back(phrase("{}: FEV1 is from a blow that is only usable.", label));
  else if (one.are_far_apart)
    remarks.push_back(phrase("{}: the blows differ by {:.2f} L.", label, one.spread_L));
  // Airways that close do the same, so only a breath in after the blow can settle it.
  if (&one == course.first_positive() && course.first && !one.result->values.has("FIVC") &&
      shrank_in_proportion(one.result->values, course.first->result->values))
    remarks.push_back(
        phrase("{}: FVC fell as much as FEV1, as it would if the lungs were not full.", label));
  if (course.rules.has_doses() && !one.times_s.empty() &&
      one.times_s.front() > course.rules.blows_s.front() + kLate_s)
    remarks.push_back(phrase("{}: the blows were late, and may have missed the fall.", label));
}

std::vector<Phrase> remarks_on(const Course& course, const DosingData& data) {
  const Rules& rules = course.rules;
  std::vector<Phrase> remarks;
  if (course.deepest() != nullptr) {
    if (const Phrase objection = objection_to_baseline(course, data); !objection.empty())
      remarks.push_back(phrase("It was made although {}.", objection));
    if (const Phrase objection = objection_to_answers(rules.agent, data); !objection.empty())
      remarks.push_back(phrase("It was made although {}.", objection));
    if (rules.has_doses() && !(course.diluent && course.diluent->fev1_L))
      remarks.emplace_back(
          "There is no FEV1 after the diluent, so the falls are from the baseline.");
  }
  if (rules.takes_smallest && !course.steps.empty())
    remarks.emplace_back("After each step, the smallest acceptable FEV1 counts.");
  if (course.diluent) remark_on_blows(course, *course.diluent, remarks);
  for (const Measure& step : course.steps) remark_on_blows(course, step, remarks);
  if (const Measure* positive = course.first_positive();
      positive != nullptr && positive != &course.steps.back() && rules.has_doses())
    remarks.emplace_back("A dose was given after a positive result.");
  if (const auto lasted_s = data.keys.number(fact::kDoseLasted); lasted_s && !rules.has_doses())
    remarks.push_back(phrase("The exercise lasted {:.1f} min.", *lasted_s / 60));
  if (const Phrase seen = observations(course, data.keys); !seen.empty()) remarks.push_back(seen);
  if (const auto physician = data.keys.text(fact::kAgreedBy))
    remarks.push_back(
        phrase("Agreed to by {}, despite: {}.", *physician, data.keys.written(fact::kScreening)));
  if (const Phrase stop = data.keys.message(fact::kDosingStop); !stop.empty())
    remarks.push_back(phrase(stop.text().ends_with('.') ? "Stopped: {}" : "Stopped: {}.", stop));
  return remarks;
}

Phrase words_of_recovery(const Course& course, const Phrase& still_down, const Facts& keys) {
  if (const auto decision = keys.text(fact::kDecision))
    return in_turn({still_down, phrase("The physician decided: {}.", *decision)});
  if (!still_down.empty() || course.recoveries.empty() || !course.recoveries.back().fev1_L ||
      !course.first_L())
    return still_down;
  return phrase("After the bronchodilator, FEV1 is {:.0f} % of its value before the challenge.",
                100 * *course.recoveries.back().fev1_L / *course.first_L());
}

Statement statement_on(const Course& course, const DosingResult& result, const Phrase& recovery,
                       const DosingData& data) {
  std::vector<Phrase> reasons{
      phrase("A fall of {:g} % is positive ({})", course.rules.positive_pct, result.standard)};
  for (const DosingResult::Step& step : result.steps) {
    if (step.fall_pct && step.stage.phase == Phase::dosed)
      reasons.push_back(phrase("{}: FEV1 {:.2f} L, a fall of {:.1f} %", step.label, *step.fev1_L,
                               *step.fall_pct));
  }
  const bool was_masked =
      result.positive == false && may_be_masked_by_a_drug(course.rules.agent, data);
  const std::vector<SideFinding> besides = side_findings(course, data);
  std::vector<Phrase> their_words(besides.size());
  std::ranges::transform(besides, their_words.begin(), &SideFinding::words);
  Statement said = Statement::of(
      "challenge",
      in_turn({phrase("{}: {}", result.title, result.outcome), in_turn(their_words),
               was_masked ? "A drug that was not withheld may have hidden a response." : "",
               recovery}),
      std::move(reasons), result.values);
  if (result.category == "borderline")
    said.in_headline = "the challenge is borderline";
  else if (result.positive == true)
    said.in_headline = "the challenge is positive";
  else if (course.fall_from_diluent_pct() || !result.still_down.empty())
    said.in_headline = "FEV1 fell during the challenge";
  for (const SideFinding& one : besides) {
    if (said.in_headline.empty()) said.in_headline = one.in_headline;
  }
  if (!result.still_down.empty())
    said.urgent = "FEV1 has not been seen to recover from the challenge";
  return said;
}

}  // namespace

DosingResult summary_of(const Course& course, const DosingData& data) {
  const Rules& rules = course.rules;
  const Verdict verdict = verdict_on(course, data);
  DosingResult result{.agent = rules.name,
                      .title = rules.title,
                      .standard = rules.standard,
                      .values = verdict.values,
                      .positive = verdict.positive,
                      .category = verdict.category,
                      .outcome = verdict.outcome,
                      .steps = table_of(course),
                      .plot = plot_of(course, verdict),
                      .remarks = remarks_on(course, data),
                      .still_down = why_still_down(course, data.keys)};
  // The greatest fall after doses only tells where they were stopped.
  if (rules.has_doses()) result.trends = {rules.index};
  for (const SideFinding& one : side_findings(course, data)) result.remarks.push_back(one.words);
  const Phrase recovery = words_of_recovery(course, result.still_down, data.keys);
  if (!recovery.empty()) result.remarks.push_back(recovery);
  result.statement = statement_on(course, result, recovery, data);
  return result;
}

}  // namespace pftlab::challenge
