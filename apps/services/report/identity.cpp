#include <fmt/core.h>

#include <cmath>

#include "apps/services/report/sections.hpp"
#include "apps/services/study/analysis/study_conduct.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr double kFactRow = 3.9 * kMm;
constexpr Type kName{40, true};

struct Fact {
  Phrase label;
  std::string value;  ///< Empty if it is not stated.
};

std::vector<Fact> person_facts(const Person& person) {
  const Subject& subject = person.subject;
  std::string age =
      subject.age_y ? worded("{:.1f} years", std::floor(*subject.age_y * 10) / 10) : "";
  std::string weight =
      person.subject.weight_kg ? worded("{:.0f} kg", *person.subject.weight_kg) : "";
  if (person.subject.weight_kg && subject.height_cm > 50)
    weight +=
        worded(", BMI {:.1f}", *person.subject.weight_kg / std::pow(*subject.height_cm / 100, 2));
  return {
      {"Born", person.birth_date ? worded("{}", to_string(*person.birth_date)) : ""},
      {"Age, sex", fmt::format("{}, {}", age.empty() ? worded("age not stated") : age,
                               worded(subject.sex ? to_string(*subject.sex) : "sex not stated"))},
      {"Height",
       subject.height_cm
           ? worded(subject.height_from_arm_span ? "{:.4g} cm, from arm span" : "{:.4g} cm",
                    *subject.height_cm)
           : ""},
      {"Weight", weight}};
}

std::string when_tested(const Study& study) {
  std::vector<std::string> parts;
  if (study.person.test_date) parts.push_back(worded("{}", to_string(*study.person.test_date)));
  if (const auto times = study.stated(fact::kTestTime); !times.empty())
    parts.push_back(std::ranges::min(times));
  return joined(parts);
}

std::string posture_of(const Study& study) {
  std::vector<std::string> parts = study.stated(fact::kPosture);
  for (std::string& posture : parts) posture = worded(posture);
  if (const auto worn = said_of_all(study, fact::kNoseClip))
    parts.push_back(worded(*worn ? "nose clip" : "no nose clip"));
  return joined(parts);
}

std::vector<Fact> test_facts(const Study& study) {
  std::vector<std::string> room;
  for (const auto& [key, unit] : {std::pair(fact::kTemperature, "{:.1f} °C"),
                                  {fact::kPressure, "{:.1f} kPa"},
                                  {fact::kHumidity, "{:.0f} % RH"}}) {
    for (const Section& section : study.sections) {
      const auto value = section.recordings.front().number(key.within({-1e6, 1e6}));
      if (!value) continue;
      room.push_back(worded(unit, *value));
      break;
    }
  }
  std::vector<std::string> calibrations = study.stated(fact::kCalibration);
  for (std::string& one : calibrations) one = worded(Phrase::from_stored(one));
  return {{"Tested", when_tested(study)},
          {"Posture", posture_of(study)},
          {"Room", joined(room)},
          {"Calibration", is_in_doubt(study) ? worded("IN DOUBT: see the interpretation")
                          : study.stated(fact::kChecksNotDone).empty()
                              ? joined(calibrations, "; ")
                              : worded("not every check is done here")}};
}

/// Returns their height.
double draw_facts(Document& document, const std::vector<Fact>& facts, double left, double width) {
  double label_width = 0;
  for (const Fact& fact : facts)
    label_width = std::max(label_width, document.width_of(shown(fact.label), kSmall) + 1.5 * kMm);

  double y = document.y();
  for (const Fact& fact : facts) {
    const QString value = fact.value.empty() ? shown("not stated") : to_qt(fact.value);
    const QRectF box(left + label_width, y, width - label_width, kFactRow);
    document.line({left, y, label_width, kFactRow}, shown(fact.label), kSmall);
    const bool fits = document.width_of(value, {22}) <= box.width();
    if (fits) document.line(box, value, {27, false, fact.value.empty()});
    y += fits ? kFactRow
              : 0.4 * kMm + document.wrapped(box.topLeft() + QPointF(0, 0.4 * kMm), box.width(),
                                             value, {24});
  }
  return y - document.y();
}

}  // namespace

std::optional<bool> said_of_all(const Study& study, const FlagFact& key) {
  std::optional<bool> all;
  for (const Section& section : study.sections) {
    for (const Recording& recording : section.recordings) {
      if (recording.text(key)) all = recording.flag(key) && all.value_or(true);
    }
  }
  return all;
}

void draw_identity(Document& document, const Study& study) {
  const Person& person = study.person;
  const double third = document.width() / 3;
  const QString name = person.name.empty() ? shown("Name not stated") : to_qt(person.name);
  Type type = kName;
  const double name_width = third - 3 * kMm;
  while (type.size > 26 && document.height_of(name, name_width, type) > 3 * kFactRow) --type.size;
  const double name_height = document.wrapped({0, document.y()}, name_width, name, type);
  const double id_height =
      document.wrapped({0, document.y() + name_height}, name_width,
                       person.id.empty() ? "" : shown("ID") + " " + to_qt(person.id));
  document.advance(
      std::max({name_height + id_height,
                draw_facts(document, person_facts(person), third, third - 4 * kMm),
                draw_facts(document, test_facts(study), 2 * third - 2 * kMm, third + 2 * kMm)}) +
      0.5 * kMm);
  std::vector<std::string> request;
  for (const auto& [key, label] :
       {std::pair(fact::kReferrer, "Referred by {}"), {fact::kIndication, "Indication: {}"}}) {
    if (const auto values = study.stated(key); !values.empty())
      request.push_back(worded(label, joined(values, "; ")));
  }
  if (!request.empty()) document.paragraph(to_qt(joined(request, " · ")), {27});
}

}  // namespace pftlab
