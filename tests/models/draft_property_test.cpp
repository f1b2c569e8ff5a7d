#include <random>

#include "models/interpretation/draft_rules.hpp"
#include "models/interpretation/interpretation.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {
namespace {

/// A person whose volumes add up, with z-scores that are spread `ill` times as widely as in health.
struct DrawnStudy {
  DrawnStudy(unsigned seed, double ill) : chance(seed) {
    subject.sex = seed % 2 == 0 ? Sex::male : Sex::female;
    subject.age_y = between(6, ill > 1 ? 90 : 79);
    subject.height_cm =
        std::min(seed % 2 == 0 ? 176.0 : 163.0, 80 + 6 * *subject.age_y) + 6 * normal();
    circumstances.weight_kg =
        between(17, ill > 1 ? 48 : 29) * std::pow(*subject.height_cm / 100, 2);
    const double size_z = ill * normal() - (ill - 1);
    const double fvc_L = at_z("FVC", size_z, 3);
    const double ratio = std::min(0.99, at_z("FEV1_FVC", ill * normal() - (ill - 1), 0.75));
    pre = blows(ratio * fvc_L, fvc_L, ill);
    if (chance() % 2 == 0)
      post = blows(ratio * fvc_L * (1 + 0.025 * ill * ill * bounded()),
                   fvc_L * (1 + 0.02 * ill * ill * bounded()), ill);
    if (chance() % 3 > 0) add_volumes(0.8 * size_z + 0.6 * ill * normal(), fvc_L, ill);
    if (ill > 1) reading.scheme = static_cast<Scheme>(chance() % 4);
    if (ill > 1 && chance() % 9 == 0) subject.group = "seasian";
    circumstances.date = std::chrono::year(2024) / 5 / 1;
    for (int back = 1; back <= static_cast<int>(seed % 4) && *subject.age_y > 24; ++back) {
      Subject then = subject;
      *then.age_y -= back;
      circumstances.earlier.push_back(
          {std::chrono::year(2024 - back) / 5 / 1,
           then,
           {{"FEV1", ratio * fvc_L * (1 + 0.03 * ill * bounded()) + 0.025 * ill * back}}});
    }
  }

  double between(double from, double to) {
    return std::uniform_real_distribution(from, to)(chance);
  }
  double normal() { return std::normal_distribution()(chance); }
  double bounded() { return std::clamp(normal(), -2.5, 2.5); }
  double at_z(const char* index, double z, double otherwise) const {
    const auto score = reading.references.score(index, 1, subject);
    if (!score) return otherwise;
    const Prediction& p = score->prediction;
    return p.predicted *
           std::clamp(std::pow(std::max(0.01, 1 + p.skewness * p.variation * z), 1 / p.skewness),
                      0.2, 2.5);
  }

  Measurements blows(double fev1_L, double fvc_L, double ill) {
    fev1_L = std::min(fev1_L, fvc_L);
    const auto grade = [&] { return ill > 1 ? "AAABCDEU"[chance() % 8] : 'A'; };
    return {.values = {{"FEV1", fev1_L},
                       {"FVC", fvc_L},
                       {"FEV1_FVC", fev1_L / fvc_L},
                       {"FET", between(3, 14)},
                       {"FEV3", std::lerp(fev1_L, fvc_L, 0.6)},
                       {"FEV6", std::lerp(fev1_L, fvc_L, 0.85)}},
            .grades = {{"FEV1", grade()}, {"FVC", grade()}},
            .ended_early = ill > 1 && chance() % 6 == 0};
  }

  void add_volumes(double tlc_z, double fvc_L, double ill) {
    const double vc_L = fvc_L * (1 + 0.02 * ill * ill * std::abs(normal()));
    const double share = std::clamp(at_z("RV_TLC", ill * normal(), 0.45), 0.1, 0.8);
    const double tlc_L = std::max(1.1 * vc_L, at_z("TLC", tlc_z, vc_L / (1 - share)));
    const double erv_L = between(ill > 1 ? 0.03 : 0.25, 0.35) * vc_L;
    for (const auto& [index, value] : Values{{"VC", vc_L},
                                             {"TLC", tlc_L},
                                             {"RV", share * tlc_L},
                                             {"RV_TLC", share},
                                             {"ERV", erv_L},
                                             {"FRC", share * tlc_L + erv_L},
                                             {"FRC_TLC", share + erv_L / tlc_L}})
      pre.values.set(index, value);
    pre.method = ill > 1 ? static_cast<VolumeMethod>(chance() % 3) : VolumeMethod::plethysmography;
  }

  Interpretation draft() const { return interpret(subject, pre, post, reading, circumstances); }

  std::mt19937 chance;
  Subject subject;
  Reading reading;
  Measurements pre;
  Measurements post;
  Circumstances circumstances;
};

/// Empty if there is none.
std::string contradiction(const DrawnStudy& study, const Interpretation& draft) {
  const auto says = [&](std::string_view id) { return draft.statement(id) != nullptr; };
  const auto has = [text = draft.draft()](const char* words) {
    return text.find(words) != std::string::npos;
  };
  const auto tlc = draft.scores.tlc;
  const std::string headline = draft.statements.front().text.text();
  const bool abnormal = std::ranges::any_of(draft_rules(), [&](const DraftRule& rule) {
    return !rule.in_headline.empty() && says(rule.id);
  });
  char worst = 'A';
  for (const Measurements* stage : {&study.pre, &study.post}) {
    for (const auto& entry : stage->grades) worst = std::max(worst, entry.second);
  }
  const double rise_L = study.post.values.empty()
                            ? 0
                            : std::max(study.post.values.at("FEV1") - study.pre.values.at("FEV1"),
                                       study.post.values.at("FVC") - study.pre.values.at("FVC"));
  const std::vector<std::pair<bool, const char*>> faults{
      {draft.statements.front().id != "pattern" || draft.statements.back().id != "quality",
       "out of order"},
      {headline.starts_with("Normal") &&
           (abnormal || draft.lows.ratio == true || has("Significant") || has("hides obstruction")),
       "normal above a finding"},
      {headline.starts_with("Normal v") && (!tlc || tlc->low()),
       "restriction is excluded without a TLC"},
      {has("met the standards") != (worst == 'A') || has("with caution") != (worst > 'C'),
       "against its grades"},
      {has("Significant response") && rise_L <= 0, "a response without a rise"},
      {has("No significant response") &&
           (says("fall_after_bronchodilator") || says("volume_response")),
       "no response beside a change"},
      {says("longer_blow") && has("Significant response to bronchodilator (FVC"),
       "a longer blow as a response"},
      {says("after_bronchodilator") && says("obstruction_after_bronchodilator"),
       "obstruction both before and only after"},
      {has("olumes are needed") && study.pre.values.has("TLC"), "asks for what was measured"},
      {(says("simple_restriction") || says("weakness")) && !(tlc && tlc->low()),
       "restriction without a low TLC"},
      {says("simple_restriction") && (says("complex_restriction") || says("weakness")),
       "simple and complex"},
      {says("large_lungs") && (says("air_trapping") || says("hyperinflation") || !tlc->high()),
       "large lungs"},
      {says("hyperinflation") && tlc->low(), "hyperinflation in small lungs"},
      {says("dysanapsis") && (study.subject.age_y >= 40 || abnormal), "a variant in the ill"},
      {draft.pattern == Pattern::possible_restriction &&
           (has("mild") || has("moderate") || has("severe")),
       "graded"},
      {has("nan ") || has("{") || has("..") || has("  "), "badly written"},
      {std::ranges::any_of(draft.statements,
                           [](const Statement& one) { return one.reasons.empty(); }),
       "without reasons"}};
  const auto found = std::ranges::find(faults, true, &std::pair<bool, const char*>::first);
  return found == faults.end() ? "" : found->second;
}

}  // namespace

TEST_CASE("No draft of 10,000 contradicts itself, its numbers or its grades") {
  std::map<std::string, int> made;
  for (unsigned seed = 0; seed < 10000; ++seed) {
    const DrawnStudy study(seed, 2);
    const Interpretation draft = study.draft();
    if (const std::string fault = contradiction(study, draft); !fault.empty())
      FAIL(seed << ", " << fault << ": " << draft.draft());
    for (const Statement& statement : draft.statements) ++made[statement.id];
  }
  CHECK(made.size() > 22);
}

TEST_CASE("No warning is given to over 5 percent of 1,000 healthy people") {
  std::map<std::string, int> made;
  for (unsigned seed = 0; seed < 1000; ++seed) {
    for (const Statement& statement : DrawnStudy(seed, 1).draft().statements) ++made[statement.id];
  }
  // These describe a result, and warn of nothing.
  for (const char* id :
       {"pattern", "quality", "bronchodilator", "large_lungs", "spirometry", "volumes", "stable"})
    made.erase(id);
  for (const auto& [id, count] : made) {
    INFO(id);
    CHECK(count <= 50);
  }
}

}  // namespace pftlab::testing
