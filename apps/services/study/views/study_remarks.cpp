#include "apps/services/study/views/study_remarks.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "models/study/catalogue.hpp"
#include "models/study/facts.hpp"
#include "models/study/questions.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kVisitsShown = 3;

}  // namespace

std::vector<Phrase> remarks_on(const Study& study) {
  using namespace fact;
  std::vector<Phrase> remarks;
  for (const FactInfo* one :
       FactList{&kComment, &kCondition, &kPregnant, &kMedication, &kBronchodilator, &kStageGiven,
                &kContraindications, &kSmoking, &kHb, &kCohb, &kLastCigarette, &kPreparation,
                &kTestsSkipped, &kCalibrationOverride, &kInterrupted}) {
    std::vector<Phrase> values;
    for (const std::string& text : study.stated(*one))
      values.push_back(one == &kContraindications || one == &kPreparation
                           ? Answers::in(text).words()
                       : one->kind == FactInfo::Kind::message ? Phrase::from_stored(text)
                                                              : Phrase::verbatim(text));
    if (values.empty()) continue;
    remarks.push_back(
        one->unit.empty()
            ? phrase("{}: {}", Phrase(one->label), in_turn(values, "; "))
            : phrase("{} in {}, typed: {}", Phrase(one->label), one->unit, in_turn(values, "; ")));
  }
  std::vector<double> minutes;
  for (const Section& section : study.sections) {
    for (const Recording& recording : section.recordings) {
      if (const auto since = recording.number(kSinceBronchodilator)) minutes.push_back(*since);
    }
  }
  if (minutes.empty()) return remarks;
  const auto [first, last] = std::ranges::minmax(minutes);
  remarks.push_back(first == last ? phrase("Measured {:.0f} min after the bronchodilator", first)
                                  : phrase("Measured {:.0f} to {:.0f} min after the bronchodilator",
                                           first, last));
  return remarks;
}

std::vector<Phrase> earlier_values(std::vector<Visit> visits) {
  std::ranges::stable_sort(visits, std::greater(), &Visit::date);
  std::vector<Phrase> lines;
  for (const Visit& visit : visits) {
    std::vector<Phrase> parts;
    for (const char* index : {"FEV1", "FVC", "TLC"}) {
      if (const auto value = visit.values.find(index))
        parts.push_back(
            phrase(std::ranges::count(visit.typed, index) > 0 ? "{} {} (typed)" : "{} {}", index,
                   format_with_unit(index, *value)));
    }
    if (visit.values.has("TLC") && !visit.method.empty())
      parts.back() = phrase("{} by {}", parts.back(), Phrase(visit.method));
    if (!parts.empty() && lines.size() < kVisitsShown)
      lines.push_back(phrase("{}: {}", to_string(visit.date), in_turn(parts, ", ")));
  }
  return lines;
}

}  // namespace pftlab
