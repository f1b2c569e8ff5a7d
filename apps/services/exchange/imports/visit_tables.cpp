#include "apps/services/exchange/imports/visit_tables.hpp"

#include <map>
#include <numeric>
#include <set>
#include "apps/services/exchange/imports/observations.hpp"
#include "apps/services/exchange/orders/incoming_order.hpp"
#include "apps/services/tables/person_row.hpp"
#include "daq/recording/formats/key_names.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {
namespace {

/// A cell without the mark that kept a spreadsheet from running it.
std::string text_in(const TableReader& reader, std::optional<std::size_t> place) {
  const std::string_view cell = place ? reader.cell(*place) : "";
  return std::string(cell.starts_with('\'') && cell.find_first_of("=+-@") == 1 ? cell.substr(1)
                                                                               : cell);
}

void require_whole_row(const TableReader& reader, FoundVisit& visit) {
  if (reader.cells().size() < reader.columns().size() && !reader.lines().line_is_ended())
    visit.problem = "the file is cut off in the middle of this row";
}

/// The columns that say whose a row is, which `interpret` has no use for.
class IdentityColumns {
 public:
  IdentityColumns(const TableReader& reader, TableMapping& mapping) {
    static const std::map<std::string, std::string> spellings{
        {"patient_id",
         "patientid mrn patid patientnumber recordnumber patientennummer patientenid patnr ipp nhc "
         "id"},
        {"name", "name patientname fullname patient"},
        {"last_name", "lastname surname familyname nachname nom apellidos"},
        {"first_name", "firstname givenname forename vorname prenom nombre"},
        {"source", "source device"}};
    for (const auto& [meaning, words] : spellings) {
      std::erase_if(mapping.columns, [&, wanted = meaning](const std::string& assignment) {
        const auto [name, header] = sides_of(assignment, "NAME=HEADER");
        if (!same_name(name, wanted)) return false;
        const auto place = reader.find_column(header);
        if (!place)
          throw InputError(reader.lines().source(), reader.header_line(),
                           phrase("there is no column {}; there are {}", excerpt(header),
                                  joined(reader.columns())));
        places[wanted] = *place;
        return true;
      });
      for (const std::string& word : split(words, " ")) {
        const auto found = std::ranges::find(
            reader.columns(), word, [](const std::string& column) { return plain_word(column); });
        if (found != reader.columns().end())
          places.try_emplace(meaning, found - reader.columns().begin());
      }
    }
    for (std::size_t place = 0; place < reader.columns().size(); ++place) {
      if (const std::string_view key = key_of_column(reader.columns()[place]); !key.empty())
        places.try_emplace(std::string(key), place);
    }
  }

  std::string cell(const TableReader& reader, const std::string& meaning) const {
    const auto found = places.find(meaning);
    return found == places.end() ? "" : text_in(reader, found->second);
  }

  std::string stage_of_row(const TableReader& reader) const {
    Facts facts;
    for (const FactInfo* one : fact::kOfStage) {
      const std::string text = cell(reader, one->name());
      if (!text.empty() && (one != &fact::kStage || !same_name(text, "pre")))
        facts.set(with_usual_name({one->name(), text}));
    }
    return facts.keys.empty() ? "pre" : stage_of(facts).id();
  }

  std::map<std::string, std::size_t> places;
};

void add_facts(const TableReader& reader, const TableLayout& layout, const PersonRow& row,
               DateOrder order, FoundVisit& visit) {
  const auto cell = [&](Fact which) {
    return layout.fact(which) ? std::string(reader.cell(layout.fact(which)->place)) : "";
  };
  const Subject& subject = row.subject();
  for (const auto& [which, declared] :
       {std::pair(Fact::birth_date, &fact::kBirthDate), {Fact::test_date, &fact::kTestDate}}) {
    try {
      if (!cell(which).empty())
        visit.facts.set(*declared, to_string(parse_date(cell(which), order)));
    } catch (const AmbiguousDate& question) {
      visit.problem = phrase("{} {}, or give --date-order", name_of(which), words_of(question));
    } catch (const InputError& problem) {
      visit.problem = phrase("{} {}", name_of(which), words_of(problem));
    }
  }
  visit.facts.set(
      std::vector<Key>{fact::kSex(subject.sex ? to_string(*subject.sex) : ""),
                       fact::kGroup(subject.group), fact::kSmoking(cell(Fact::smoking)),
                       fact::kCondition(subject.conditions == 0 ? "" : cell(Fact::condition)),
                       fact::kPregnant(subject.is_pregnant ? "yes" : "")});
  if (!subject.sex && !cell(Fact::sex).empty() && visit.problem.empty() &&
      !std::set<std::string>{"", "u", "x", "na", "unknown", "other"}.contains(
          folded(cell(Fact::sex))))
    visit.problem = phrase("the sex {} is not understood; say what it means with --sex-code",
                           excerpt(cell(Fact::sex)));
  const bool has_birth = visit.facts.text(fact::kBirthDate).has_value();
  for (const auto& [declared, value] : {std::pair(&fact::kHeight, subject.height_cm),
                                        {&fact::kWeight, row.subject().weight_kg},
                                        {&fact::kHb, subject.hb_g_dL},
                                        {&fact::kCohb, subject.cohb_pct},
                                        {&fact::kAge, has_birth ? std::nullopt : subject.age_y}}) {
    if (value) visit.facts.set(*declared, *value);
  }
}

void read_wide_table(TableReader& reader, const ReadingOfFiles& reading, const Findings& findings) {
  TableMapping mapping = reading.mapping;
  const IdentityColumns naming(reader, mapping);
  const TableLayout layout(reader, mapping);
  if (layout.indices().empty())
    throw layout.error(
        "no column is an index such as FEV1, FVC or TLC; name one with --column FEV1=HEADER");
  if (!layout.fact(Fact::test_date) && !Facts{reading.settings}.text(fact::kTestDate))
    throw layout.error("the column date is missing; name another with --column test_date=HEADER");
  std::vector<std::size_t> all(layout.indices().size());
  std::iota(all.begin(), all.end(), 0);
  std::ranges::for_each(layout.notices(all, naming.places), findings.note);
  for (PersonRow row(layout, mapping); reader.next_row();) {
    row.learn_sex_letters(reader.cells());
    row.read(reader.cells());
    FoundVisit visit{{{}, reader.lines().source(), reader.lines().number()}};
    const std::string last = naming.cell(reader, "last_name");
    const std::string name = those_given(
        {last.empty() ? naming.cell(reader, "name") : last, naming.cell(reader, "first_name")},
        ", ");
    visit.facts.set(std::vector<Key>{fact::kPatientId(naming.cell(reader, "patient_id")),
                                     fact::kName(name),
                                     fact::kTypedFrom(naming.cell(reader, "source"))});
    add_facts(reader, layout, row, mapping.date_order, visit);
    if (!row.problems().empty()) visit.problem = row.problems().front();
    if (visit.facts.text(fact::kPatientId) == "\"" || name.starts_with('"'))
      visit.problem = "it has a ditto mark for the patient; write them out";
    require_whole_row(reader, visit);
    try {
      const std::string stage = naming.stage_of_row(reader);
      for (std::size_t k = 0; k < all.size(); ++k) {
        const TableLayout::Column& column = layout.indices()[k];
        Values held;
        set_value(held, column.index->id, row.value(k));
        const std::string_view method = column.method.empty() && is_static_volume(column.index->id)
                                            ? row.method()
                                            : column.method;
        for (const auto& [index, value] : held) {
          const PastValue one{column.after_bronchodilator ? "post" : stage, std::string(method),
                              index, value};
          if (std::ranges::none_of(visit.values, [&](const PastValue& other) {
                return other.stage == one.stage && other.index == one.index;
              }))
            visit.values.push_back(one);
        }
      }
    } catch (const InputError& problem) {
      visit.problem = problem.cause();
    }
    findings.take(std::move(visit));
  }
}

void read_long_table(TableReader& reader, const ReadingOfFiles& reading, const Findings& findings) {
  findings.note("Each row is taken as one value, as pftlab writes them.");
  const auto cell = [&](const char* name) { return text_in(reader, reader.find_column(name)); };
  std::optional<FoundVisit> visit;
  std::string last;
  while (reader.next_row()) {
    if (std::string own =
            joined({cell("patient_id"), cell("study"), cell("version"), cell("test_date")});
        own != last) {
      if (visit) findings.take(std::move(*visit));
      last = std::move(own);
      visit = {.facts = {{}, reader.lines().source(), reader.lines().number()},
               .origin = cell("study").empty() ? "" : cell("study") + " " + cell("test_date"),
               .issued = fmt::format("{:0>4}", cell("version")),
               .is_withdrawal = cell("status") == "withdrawn"};
      for (const FactInfo* one : FactList{&fact::kPatientId, &fact::kName, &fact::kBirthDate,
                                          &fact::kSex, &fact::kTestDate})
        visit->facts.set(*one, cell(one->name().c_str()));
      if (cell("status") == "simulated" && !reading.takes_tests) visit->problem = kMarkedAsTest;
    }
    if (!visit) continue;
    const std::string label = cell("label");
    add_observation(*visit,
                    {cell("loinc").empty() ? joined(split(label, " "), ".") : cell("loinc"), label,
                     cell("value"), cell("unit")},
                    findings);
    require_whole_row(reader, *visit);
  }
  if (visit) findings.take(std::move(*visit));
}

}  // namespace

void read_result_table(const std::filesystem::path& file, const ReadingOfFiles& reading,
                       const Findings& findings) {
  std::vector<Phrase> of_sheets;
  TableMapping known = reading.mapping;
  std::erase_if(known.columns, [](const std::string& assignment) {
    return !parse_header(sides_of(assignment, "NAME=HEADER").first);
  });
  TableReader reader = open_people(open_table(file, reading.choice, known, &of_sheets), known);
  std::ranges::for_each(of_sheets, findings.note);
  reader.take_units_row([](const std::string& header, std::string_view unit) {
    return parse_header(header) ? header_with_unit(header, unit) : header;
  });
  if (reader.find_column("label") && reader.find_column("value") && reader.find_column("unit"))
    read_long_table(reader, reading, findings);
  else
    read_wide_table(reader, reading, findings);
}

}  // namespace pftlab
