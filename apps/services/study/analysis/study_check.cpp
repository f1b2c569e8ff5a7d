#include "apps/services/study/analysis/study_check.hpp"

#include <fmt/core.h>

#include <cmath>

#include "models/study/catalogue.hpp"
#include "models/words/text.hpp"
#include "modules/host/result_check.hpp"

namespace pftlab {
namespace {

constexpr Tolerance kMethodsAgree{0.3, 0.1};  // Each method repeats within 10 %.

std::optional<Doubt> disagreement(const Section& box, const Section& dilution) {
  const char* index = dilution.result.values.has("FRC") ? "FRC" : "TLC";
  const auto box_L = box.result.values.find(index);
  const auto dilution_L = dilution.result.values.find(index);
  if (!box_L || !dilution_L) return std::nullopt;
  const double limit_L = std::max(kMethodsAgree.of(*box_L),
                                  std::hypot(box.result.margins.find(index).value_or(0),
                                             dilution.result.margins.find(index).value_or(0)));
  if (within_limit(*dilution_L - *box_L, limit_L)) return std::nullopt;
  return Doubt{.cause = Doubt::Cause::leak,
               .evidence = phrase("its {} of {:.2f} L lies above the body box's {:.2f} L by "
                                  "more than {:.2f} L",
                                  index, *dilution_L, *box_L, limit_L),
               .advice =
                   "A leak is the likely cause: repeat it with the lips sealed, and check "
                   "the box's gain and the weight.",
               .values = {{"dilution_L", *dilution_L}, {"box_L", *box_L}, {"limit_L", limit_L}}};
}

/// A dosing lowers the VC, and a bronchodilator can raise it a long way, but only in
/// obstruction.
bool should_match(const Section& linked, const Section& other, std::span<const Section> all) {
  constexpr double kLeastUnobstructedRatio = 0.7;
  const auto is_obstructed = [](const Section& one) {
    return one.result.values.find("FEV1_FVC").value_or(1) < kLeastUnobstructedRatio;
  };
  const auto is_provoked = [](const Section& one) { return one.stage().phase == Phase::dosed; };
  if (linked.stage() == other.stage()) return true;
  return linked.stage().posture == other.stage().posture &&
         std::ranges::none_of(all, is_provoked) && std::ranges::none_of(all, is_obstructed);
}

/// Null unless the reported volumes rest on a setting that is hardly credible.
const Finding* unusual_setting_of(const TestResult& result) {
  return result.best_trial && result.values.has("FRC")
             ? result.trials.at(*result.best_trial).finding("unusual_setting")
             : nullptr;
}

Statement statement_of(const Section& section, const Doubt& doubt) {
  const bool disagrees = doubt.indices.empty();
  return Statement::of(disagrees ? "methods_disagree" : "inconsistent_volumes",
                       disagrees ? phrase("{} finds more gas than the chest holds: {}. {}",
                                          section.title(), doubt.evidence, doubt.advice)
                                 : phrase("{}: {} are withheld, because {}. {}", section.title(),
                                          doubt.what, doubt.evidence, doubt.advice),
                       {doubt.evidence}, doubt.values);
}

void pass_on_doubts(std::vector<Section>& sections) {
  for (Section& accuser : sections) {
    std::vector<Doubt>& doubts = accuser.result.doubts;
    const auto doubt = std::ranges::find(doubts, true, &Doubt::blames_volumes);
    if (doubt == doubts.end()) continue;
    for (Section& blamed : sections) {
      if (blamed.info().role == TestInfo::Role::volumes &&
          blamed.result.values.find("TLC") == doubt->values.at("TLC"))
        withhold_volumes(blamed.result, blamed.info(), *doubt);
    }
    doubts.erase(doubt);
  }
}

/// The chart cannot use a TLC that one method finds low and the other does not.
bool dispute_restriction(const Study& study, const Section& box, const Section& dilution) {
  const auto score = [&](const Section& section) {
    return study.reading.references.score("TLC", section.result.values.find("TLC"),
                                          study.person.subject);
  };
  const auto by_box = score(box);
  const auto by_dilution = score(dilution);
  return by_box && by_box->low() && !(by_dilution && by_dilution->low());
}

}  // namespace

void withhold_impossible(std::vector<Section>& sections, const StudyContext& stated) {
  pass_on_doubts(sections);
  // A drug hardly changes TLC, so the capacities of all stages in one posture count.
  std::vector<std::string> postures;
  for (const Section& section : sections) add_once(postures, section.stage().posture);
  for (const std::string& posture : postures) {
    ResultCheck check(posture.empty() ? stated : StudyContext{stated.subject});
    for (const Section& section : sections) {
      if (section.stage().posture == posture) check.learn(section.result.values);
    }
    for (Section& section : sections) {
      if (section.stage().posture != posture) continue;
      ResultCheck own = check;
      for (const Section& other : sections) {
        if (should_match(section, other, sections)) own.expect(other.result.values);
      }
      own.check_reported(section.result, section.info());
    }
  }
}

void compare_methods(Study& study) {
  for (const Section& box : study.sections) {
    if (box.info().method != VolumeMethod::plethysmography) continue;
    for (Section& other : study.sections) {
      if (other.stage() != box.stage() || other.info().method <= box.info().method ||
          other.info().method == VolumeMethod::estimate)
        continue;
      auto doubt = disagreement(box, other);
      if (!doubt) continue;
      other.result.next.action = NextStep::Action::another;
      other.result.next.advice = statement_of(other, *doubt).text;
      Measurements& measured =
          std::ranges::find(study.stages, box.stage(), &MeasuredStage::stage)->measured;
      measured.values.erase("trapped_gas");
      if (dispute_restriction(study, box, other)) {
        measured.tlc_is_disputed = true;
        doubt->advice = in_turn(
            {doubt->advice, "Until then, the box's low TLC does not establish restriction."});
      }
      other.result.doubts.push_back(std::move(*doubt));
    }
  }
}

void dispute_unusual_settings(Study& study) {
  for (const Section& section : study.sections) {
    Measurements& measured =
        std::ranges::find(study.stages, section.stage(), &MeasuredStage::stage)->measured;
    if (unusual_setting_of(section.result) != nullptr &&
        measured.method_name == naming_of(section.info()).name)
      measured.tlc_is_disputed = true;
  }
}

std::vector<Statement> statements_of_check(const Study& study) {
  std::vector<Statement> statements;
  for (const Section& section : study.sections) {
    for (const Doubt& doubt : section.result.doubts)
      statements.push_back(statement_of(section, doubt));
    if (const Finding* setting = unusual_setting_of(section.result))
      statements.push_back(
          Statement::of("unusual_setting",
                        phrase("{}: its volumes may read low, and give no pattern. {}",
                               section.title(), setting->advice.without_asides()),
                        {setting->advice}, setting->values));
    std::vector<Phrase> labels;
    Values values;
    for (const RowInfo& row : section_of(section.info()).rows) {
      if (std::ranges::count(section.result.overruled, row.index) == 0) continue;
      labels.emplace_back(index_info(row.index).label);
      values.set(row.index, section.result.values.find(row.index));
    }
    for (const std::string& index : section.result.overruled_grades)
      labels.push_back(phrase("the grade {} for {}", section.result.grades.at(index), index));
    if (!labels.empty())
      statements.push_back(
          Statement::of("overruled",
                        phrase("{}: the operator overruled a verdict, which gave {}.",
                               section.title(), in_turn(labels, ", ")),
                        {"The program's own verdicts give another value, or none"}, values));
  }
  return statements;
}

std::vector<Phrase> what_to_repeat(const Study& study, const Section* but) {
  std::vector<Phrase> advice;
  for (const Section& section : study.sections) {
    for (const Doubt& doubt : section.result.doubts) {
      if (&section != but) advice.push_back(statement_of(section, doubt).text);
    }
  }
  return advice;
}

}  // namespace pftlab
