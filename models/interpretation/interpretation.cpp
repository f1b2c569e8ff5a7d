#include "models/interpretation/interpretation.hpp"

#include <algorithm>
#include <cmath>

#include "models/interpretation/drafting.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

/// Static volumes are seldom measured in both phases, and serve either.
Measurements with_volumes_of(Measurements lead, const Measurements& other) {
  if (lead.values.has("TLC") || !other.values.has("TLC")) return lead;
  lead.values.copy_from(
      other.values, {"TLC", "FRC", "RV", "ERV", "RV_TLC", "FRC_TLC", "trapped_gas", "Raw", "sRaw"});
  lead.method = other.method;
  lead.method_name = other.method_name;
  lead.tracer = other.tracer;
  lead.tlc_is_disputed = other.tlc_is_disputed;
  lead.is_lower_bound = other.is_lower_bound;
  return lead;
}

}  // namespace

Gravity gravity_of(const Score& score) {
  if (!score.low() && !score.high()) return Gravity::none;
  const bool has_z = score.prediction.has_z();
  if (has_z ? std::abs(score.z) > 4 : score.percent() < 35) return Gravity::severe;
  return (has_z ? std::abs(score.z) > 2.5 : score.percent() < 50) ? Gravity::marked : Gravity::mild;
}

std::string Drafting::shown(std::string_view index) const {
  for (const std::string& units : circumstances.units) {
    if (std::string view = shown_as(index, units); view != index) return view;
  }
  return std::string(index);
}

std::optional<double> Drafting::of_either_stage(std::string_view index) const {
  return pre.values.has(index) ? pre.values.find(index) : post.values.find(index);
}

const Statement* Interpretation::statement(std::string_view id) const {
  const auto found = std::ranges::find(statements, id, &Statement::id);
  return found == statements.end() ? nullptr : &*found;
}

Phrase Interpretation::words() const {
  std::vector<Phrase> lines;
  const DraftRule* before = nullptr;
  for (const Statement& one : statements) {
    const DraftRule& rule = rule_of(one.id);
    if (before != nullptr && before->part == rule.part && rule.part != DraftRule::Part::test)
      lines.back() = in_turn({lines.back(), one.text});
    else
      lines.push_back(one.text);
    before = &rule;
  }
  return in_turn(lines, "\n");
}

ChartScores chart_scores(const Subject& subject, const Measurements& measured,
                         const Reading& reading) {
  const Values& values = measured.values;
  const auto score = [&](std::string_view index, std::optional<double> value) {
    return reading.references.score(index, value, subject, measured.method_name);
  };
  const bool tlc_counts = !measured.tlc_is_disputed && measured.method != VolumeMethod::estimate;
  std::optional<double> capacity_L = values.find("FVC");
  std::optional<double> ratio = values.find("FEV1_FVC");
  if (const auto slow_L = std::max(values.find("VC"), measured.largest_slow_vc_L);
      uses_largest_vc(reading.scheme) && slow_L > capacity_L) {
    capacity_L = slow_L;
    if (values.has("FEV1")) ratio = values.at("FEV1") / *slow_L;
  }
  return {score("FEV1", values.find("FEV1")),
          score("FVC", capacity_L),
          score("FEV1_FVC", ratio),
          score("TLC", tlc_counts ? values.find("TLC") : std::nullopt),
          measured.method,
          false,
          measured.is_lower_bound};
}

std::optional<double> Drafting::bmi() const {
  if (!circumstances.weight_kg || *circumstances.weight_kg <= 0 || !subject.height_cm)
    return std::nullopt;
  return *circumstances.weight_kg / std::pow(*subject.height_cm / 100, 2);
}

std::optional<double> Drafting::larger_slow_vc_L() const {
  const auto slow_L = std::max(value("VC"), lead.largest_slow_vc_L);
  const auto fvc_L = value("FVC");
  return fvc_L && slow_L > *fvc_L + rule::kSlowVcLarger.of(*fvc_L) ? slow_L : std::nullopt;
}

std::optional<Score> Drafting::slow_ratio() const {
  if (!larger_slow_vc_L() || !value("FEV1")) return std::nullopt;
  const double ratio = *value("FEV1") / *larger_slow_vc_L();
  const auto own = uses_largest_vc(reading.scheme)
                       ? std::nullopt
                       : reading.references.score("FEV1_VC", ratio, subject);
  return own ? own : reading.references.score("FEV1_FVC", ratio, subject);
}

Statement& Drafting::say(std::string id, const Phrase& text, std::vector<Phrase> reasons,
                         std::initializer_list<std::string_view> indices) {
  Values values;
  values.copy_from(lead.values, indices);
  return result.statements.emplace_back(
      Statement::of(std::move(id), text, std::move(reasons), std::move(values)));
}

void put_in_order(std::vector<Statement>& statements) {
  std::ranges::stable_sort(statements, {}, [](const Statement& one) { return &rule_of(one.id); });
}

Interpretation interpret(const Subject& subject, const Measurements& pre, const Measurements& post,
                         const Reading& reading, const Circumstances& circumstances) {
  const bool both = pre.values.has("FEV1") && post.values.has("FEV1");
  const bool post_leads =
      both ? reading.scheme == Scheme::gold
           : post.values.has("FEV1") || (pre.values.empty() && !post.values.empty());
  Drafting draft{subject,
                 reading,
                 circumstances,
                 pre,
                 post,
                 post_leads ? with_volumes_of(post, pre) : with_volumes_of(pre, post),
                 uses_largest_vc(reading.scheme)};
  ChartScores& scores = draft.result.scores = chart_scores(subject, draft.lead, reading);
  scores.after_bronchodilator = post_leads;
  // An FVC that was cut short is only a lower bound, and the slow VC is the better one.
  if (draft.lead.ended_early && draft.slow_ratio() && !draft.reads_slow_vc) {
    draft.reads_slow_vc = true;
    scores.ratio = draft.slow_ratio();
    scores.capacity = reading.references.score("FVC", draft.larger_slow_vc_L(), subject);
  }
  draft.result.lows = scores.lows(reading.scheme);
  draft.result.pattern = read_chart(reading.scheme, draft.result.lows).pattern;
  if (draft.result.pattern)
    draft.result.severity = severity(reading.scheme, *draft.result.pattern, scores);

  draft.result.statements = circumstances.further;
  for (const auto& write : {check_height, describe_bronchodilator, describe_volumes,
                            describe_airways, describe_spirometry, describe_change, describe_limits,
                            describe_blood, describe_resection, describe_urgency, write_headline})
    write(draft);
  put_in_order(draft.result.statements);
  return std::move(draft.result);
}

}  // namespace pftlab
