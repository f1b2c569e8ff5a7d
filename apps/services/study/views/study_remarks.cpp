#include "apps/services/study/views/study_remarks.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>

#include "apps/services/study/analysis/study_conduct.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/drugs.hpp"
#include "models/study/facts.hpp"
#include "models/study/questions.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// Of a fact whose values are ids with blanks between.
Phrase ids_as_words(const std::string& text) {
  const std::vector<std::string> ids = split(text, " ");
  return in_turn({ids.begin(), ids.end()});
}

/// Which test came when, in the order of time.
Phrase times_after_bronchodilator(const Study& study) {
  std::multimap<double, Phrase> by_time;
  for (const Section& section : study.sections) {
    const auto span = minutes_after_bronchodilator(section);
    if (!span) continue;
    const Phrase minutes = span->from == span->to
                               ? phrase("{:.0f} min", span->from)
                               : phrase("{:.0f} to {:.0f} min", span->from, span->to);
    by_time.emplace(span->from,
                    phrase(was_made_in_the_wait(section) ? "{} {}, in the wait" : "{} {}",
                           Phrase(section.info().title), minutes));
  }
  std::vector<Phrase> parts;
  for (const auto& entry : by_time) parts.push_back(entry.second);
  return parts.empty() ? Phrase()
                       : phrase("Time after the bronchodilator: {}", in_turn(parts, "; "));
}

}  // namespace

static std::vector<Phrase> labelled(const Study& study, const FactList& facts) {
  using namespace fact;
  std::vector<Phrase> remarks;
  for (const FactInfo* one : facts) {
    std::vector<Phrase> values;
    for (const std::string& text : study.stated(*one))
      values.push_back(one == &kContraindications || one == &kPreparation
                           ? Answers::in(text).words()
                       : one->kind == FactInfo::Kind::message    ? Phrase::from_stored(text)
                       : one == &kCondition || one == &kPregnant ? ids_as_words(text)
                                                                 : Phrase::verbatim(text));
    if (values.empty()) continue;
    remarks.push_back(
        one->unit.empty()
            ? phrase("{}: {}", Phrase(one->label), in_turn(values, "; "))
            : phrase("{} in {}, typed: {}", Phrase(one->label), one->unit, in_turn(values, "; ")));
  }
  return remarks;
}

Remarks remarks_on(const Study& study) {
  using namespace fact;
  Remarks remarks{
      {},
      labelled(study, {&kCondition, &kPregnant, &kContraindications, &kSmoking, &kLastCigarette,
                       &kHb, &kCohb}),
      labelled(study, {&kMedication, &kBronchodilator, &kStageGiven}),
      labelled(study, {&kPreparation, &kTestsSkipped, &kCalibrationOverride, &kInterrupted})};
  std::ranges::transform(study.stated(kComment), std::back_inserter(remarks.comments),
                         Phrase::verbatim);
  for (const std::string& text : study.stated(kDrugs)) {
    std::vector<Phrase> drugs;
    for (const Drug& drug : drugs_in({{kDrugs(text)}})) drugs.push_back(drug.words());
    remarks.drugs.insert(remarks.drugs.begin(), in_turn(drugs, "; "));
  }
  for (const std::string& text : study.stated(kSinceCigarette))
    remarks.history.push_back(
        phrase("Last cigarette: {}",
               time_before(Facts{{kSinceCigarette(text)}}.required(kSinceCigarette))));
  if (const Phrase times = times_after_bronchodilator(study); !times.empty())
    remarks.testing.push_back(times);
  return remarks;
}

std::vector<Phrase> earlier_values(std::vector<Visit> visits, std::size_t most) {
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
    if (!parts.empty() && lines.size() < most)
      lines.push_back(phrase(visit.is_unsigned ? "{} (unsigned): {}" : "{}: {}",
                             to_string(visit.date), in_turn(parts, ", ")));
  }
  return lines;
}

}  // namespace pftlab
