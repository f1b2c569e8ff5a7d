#include "apps/services/tables/history.hpp"

#include <map>

#include "apps/services/tables/person_row.hpp"
#include "daq/recording/formats/key_names.hpp"
#include "models/study/identity.hpp"
#include "models/study/plausibility.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {
namespace {

/// The columns that say whose a row is, and of which stage.
std::vector<std::pair<std::size_t, std::string>> fact_columns(const TableLayout& layout) {
  std::vector<std::pair<std::size_t, std::string>> columns;
  for (std::size_t place = 0; place < layout.names().size(); ++place) {
    const std::string& name = layout.names()[place];
    const bool is_id =
        fact::kPatientId.is_named(name) || same_name(name, "mrn") || same_name(name, "id");
    if (is_id || fact::kName.is_named(name) || !key_of_column(name).empty())
      columns.emplace_back(place, is_id ? fact::kPatientId.key : name);
  }
  for (const auto& [column, declared] :
       {std::pair(Fact::birth_date, &fact::kBirthDate), {Fact::test_date, &fact::kTestDate}}) {
    if (layout.fact(column)) columns.emplace_back(layout.fact(column)->place, declared->key);
  }
  return columns;
}

Subject subject_on(Date date, const PersonRow& row, const Person& today) {
  Subject subject = today.subject;
  if (row.subject().weight_kg) subject.weight_kg = row.subject().weight_kg;
  subject.hb_g_dL = row.subject().hb_g_dL;
  subject.cohb_pct = row.subject().cohb_pct;
  if (subject.age_y) *subject.age_y -= age_between(date, *today.test_date);
  if (row.subject().height_cm || subject.age_y < kGrownAge_y)
    subject.height_cm = row.subject().height_cm;
  return subject;
}

void require_same_person(const Facts& facts, const PersonRow& row, const Subject& then,
                         const Person& today) {
  Identity stated = Identity::of(facts);
  stated.sex = row.subject().sex;
  stated.age_y = row.subject().age_y;
  if (const FactInfo* differing =
          likeness({today.id, today.name, today.birth_date, then.sex, then.age_y}, stated)
              .differing)
    throw facts.error(*differing, "is not that of this study's patient");
}

}  // namespace

std::vector<Visit> read_history(TextLines lines, const Person& today, DateOrder date_order) {
  TableReader reader = open_people(std::move(lines), {});
  const TableLayout layout(reader, {});
  if (!layout.fact(Fact::test_date)) throw layout.error("the column date is missing");
  const auto columns = fact_columns(layout);
  std::vector<Visit> visits;
  if (const std::string stated = Facts{reader.keys()}.written(fact::kDateOrder); !stated.empty())
    date_order = parse_date_order(stated);
  for (PersonRow row(layout, {.date_order = date_order}); reader.next_row();) {
    if (reader.cells().size() < layout.names().size() && !reader.lines().line_is_ended())
      throw reader.lines().error("the file is cut off in the middle of this row");
    row.read(reader.cells());
    if (!row.problems().empty()) throw reader.lines().error(row.problems().front());
    Facts facts{{}, reader.lines().source(), reader.lines().number()};
    if (date_order != DateOrder::unstated)
      facts.set(fact::kDateOrder, date_order == DateOrder::day_first ? "day-first" : "month-first");
    for (const auto& [place, name] : columns)
      facts.set(with_usual_name({name, std::string(reader.cell(place)), facts.header_line}));
    const auto date = facts.date(fact::kTestDate);
    if (!date) throw facts.error("the date is missing");
    if (date >= today.test_date)
      throw facts.error(
          phrase("the date is not before that of this study, {}", to_string(*today.test_date)));

    Visit visit{.date = *date,
                .subject = subject_on(*date, row, today),
                .method = std::string(row.method())};
    require_same_person(facts, row, visit.subject, today);
    const Stage stage = stage_of(facts);
    for (std::size_t k = 0; k < layout.indices().size(); ++k) {
      const TableLayout::Column& column = layout.indices()[k];
      set_value(
          column.after_bronchodilator || stage.phase == Phase::post ? visit.after : visit.values,
          column.index->id, row.value(k));
      if (visit.method.empty()) visit.method = column.method;
    }
    for (Values* values : {&visit.values, &visit.after}) {
      if (const auto doubts = withhold_implausible(*values, visit.subject); !doubts.empty())
        throw facts.error(doubts.front());
    }
    // Values from lying down, or after an agent, say nothing of the course.
    if (stage.posture.empty() && stage.phase != Phase::dosed) visits.push_back(std::move(visit));
  }
  return visits;
}

}  // namespace pftlab
