#include "apps/services/tables/table_layout.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr int kMapped = -1;  // As a doubt.
constexpr std::size_t kMostNamed = 60;

Phrase unit_note(const TableLayout::Column& column) {
  if (!column.method.empty()) return phrase(" by {}", column.method);
  if (column.index != nullptr && in_other_unit(*column.index) != nullptr)
    return phrase(" in {}", column.index->unit);
  return column.scale == 1 || (column.index != nullptr && column.index->unit.empty())
             ? ""
             : phrase(" times {:.4g}", column.scale);
}

}  // namespace

std::pair<std::string, std::string> sides_of(const std::string& assignment, std::string_view form) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos)
    throw InputError(phrase("{} is not of the form {}", excerpt(assignment), form));
  return {assignment.substr(0, equals), assignment.substr(equals + 1)};
}

std::optional<Header> TableMapping::header_of(std::string_view column) const {
  for (const std::string& assignment : columns) {
    const auto [name, header] = sides_of(assignment, "NAME=HEADER");
    if (same_name(header, column)) return parse_header(name).value_or(Header());
  }
  return parse_header(column);
}

TableReader open_people(TextLines lines, const TableMapping& mapping) {
  return {std::move(lines),
          [&](std::string_view cell) { return mapping.header_of(cell).has_value(); },
          "a column such as sex, age_y, height_cm or FEV1; map other names with --column"};
}

std::string TableLayout::Column::meaning() const {
  return index == nullptr ? std::string(name_of(*fact))
                          : std::string(index->id) + (after_bronchodilator ? "_post" : "");
}

TableLayout::TableLayout(const TableReader& reader, const TableMapping& mapping)
    : source_(reader.lines().source()), line_(reader.header_line()), names_(reader.columns()) {
  std::vector<Column> columns = mapped_columns(reader, mapping);
  std::string title;  // A merged cell's, such as Post-BD, holds until the next.
  for (std::size_t place = 0; place < names_.size(); ++place) {
    if (place < reader.titles().size() && !reader.titles()[place].empty())
      title = reader.titles()[place];
    auto header = parse_header(names_[place]);
    if (const auto titled = header && !plain_word(title).empty()
                                ? parse_header(title + " " + names_[place])
                                : std::nullopt;
        titled && titled->index != nullptr && titled->index == header->index) {
      header->after_bronchodilator = titled->after_bronchodilator;
      header->method = titled->method;
    }
    if (header && std::ranges::count(columns, place, &Column::place) == 0)
      columns.push_back({*header, place});
  }
  add_numbered_columns(columns);
  take_the_surest(std::move(columns));
  std::ranges::sort(indices_, {}, &Column::place);
  leave_out_tidal_flows();
}

std::optional<std::size_t> TableLayout::place_named(const std::string& name) const {
  const auto is_it = [&](const std::string& one) { return same_name(one, name); };
  const auto count = std::ranges::count_if(names_, is_it);
  if (count > 1)
    throw error(phrase("{} columns are called {}; give --column the number of one, counted from 1",
                       count, excerpt(name)));
  if (count == 1) return std::ranges::find_if(names_, is_it) - names_.begin();
  const double number = parse_number(name).value_or(0);
  if (number < 1 || number > static_cast<double>(names_.size()) || number != std::floor(number))
    return std::nullopt;
  return static_cast<std::size_t>(number) - 1;
}

std::vector<TableLayout::Column> TableLayout::mapped_columns(const TableReader& reader,
                                                             const TableMapping& mapping) const {
  std::vector<Column> columns;
  for (const std::string& assignment : mapping.columns) {
    auto [name, column] = sides_of(assignment, "NAME=HEADER");
    if (!reader.find_column(column) && reader.find_column(name) && parse_header(column))
      std::swap(name, column);
    const auto place = place_named(column);
    if (!place)
      throw error(phrase("there is no column {}; there are {}", excerpt(column), joined(names_)));
    const auto header = parse_header(name);
    if (!header)
      throw InputError(
          phrase("{} is neither an index nor one of sex, age_y, height_cm, arm_span_cm, group, "
                 "birth_date, test_date",
                 excerpt(name)));
    // One column may serve as both FVC and VC, but it cannot be compared with itself.
    if (std::ranges::any_of(columns, [&](const Column& other) {
          return other.place == *place && other.index != nullptr && header->index != nullptr &&
                 other.after_bronchodilator != header->after_bronchodilator;
        }))
      throw error(phrase("--column names {} twice, before and after a bronchodilator",
                         excerpt(names_[*place])));
    columns.push_back({*header, *place});
    columns.back().doubt = kMapped;
  }
  return columns;
}

/// French and Spanish clinics number the values before and after a bronchodilator 1 and 2. Beside
/// English names, or with a 3, the numbers are as likely to count blows or visits.
void TableLayout::add_numbered_columns(std::vector<Column>& columns) {
  std::vector<Column> numbered;
  for (std::size_t place = 0; place < names_.size(); ++place) {
    const std::string& name = names_[place];
    if (!name.ends_with('1') && !name.ends_with('2') && !name.ends_with('3')) continue;
    auto header = parse_header(std::string_view(name).substr(0, name.size() - 1));
    if (!header || header->index == nullptr ||
        std::ranges::count(columns, place, &Column::place) > 0)
      continue;
    header->after_bronchodilator = name.back() == '2';
    header->doubt += 2;
    numbered.push_back({*header, place});
  }
  const auto has_number = [&](char digit) {
    return std::ranges::any_of(
        numbered, [&](const Column& column) { return names_[column.place].back() == digit; });
  };
  if (std::ranges::any_of(numbered, &Column::is_foreign) && has_number('1') && !has_number('3'))
    columns.insert(columns.end(), numbered.begin(), numbered.end());
  else if (!numbered.empty())
    questions_.push_back(phrase(
        "The number in {} could count blows or visits, so it is not used; name it with --column.",
        excerpt(names_[numbered.front().place])));
}

void TableLayout::take_the_surest(std::vector<Column> columns) {
  std::ranges::stable_sort(columns, {}, &Column::doubt);
  for (auto one = columns.begin(); one != columns.end(); ++one) {
    const std::string meaning = one->meaning();
    if (std::ranges::find(columns.begin(), one, meaning, &Column::meaning) != one) continue;
    const auto other = std::ranges::find(one + 1, columns.end(), meaning, &Column::meaning);
    if (other != columns.end() && other->doubt == one->doubt) {
      const Phrase question = phrase(
          "both {} and {} could be {}{}", excerpt(names_[one->place]),
          excerpt(names_[other->place]), meaning,
          one->doubt == kMapped ? ""
                                : phrase("; choose one with --column, such as --column {}={}",
                                         meaning, one->place + 1));
      if (one->doubt <= 0) throw error(question);
      questions_.push_back(phrase("Neither is used, since {}.", question));
    } else if (one->index != nullptr) {
      indices_.push_back(*one);
    } else {
      facts_.at(static_cast<std::size_t>(*one->fact)) = *one;
    }
  }
}

/// A table of another test, which has no forced volume, gives the peak flow of quiet breathing.
void TableLayout::leave_out_tidal_flows() {
  const auto is_forced = [](const Column& one) {
    return one.index->id.starts_with("FEV") || one.index->id == "FVC";
  };
  const auto is_of_tidal_test = [](const Column& one) {
    return one.index->unit == "turnovers" || one.index->id == "VT";
  };
  if (std::ranges::any_of(indices_, is_forced) || std::ranges::none_of(indices_, is_of_tidal_test))
    return;
  if (std::erase_if(indices_, [](const Column& one) {
        return one.index->id == "PEF" && one.doubt != kMapped;
      }) > 0)
    questions_.emplace_back(
        "PEF is taken for that of quiet breathing, and is not used; --column PEF=HEADER says that "
        "it was forced.");
}

void TableLayout::require_subject_columns() const {
  const auto require = [&](bool present, std::string_view name) {
    if (!present)
      throw error(phrase("the column {0} is missing; name another with --column {0}=HEADER", name));
  };
  require(fact(Fact::sex).has_value(), "sex");
  require(fact(Fact::age) || (fact(Fact::birth_date) && fact(Fact::test_date)), "age_y");
  require(fact(Fact::height) || fact(Fact::arm_span), "height_cm");
}

std::vector<Phrase> TableLayout::notices(const std::vector<std::size_t>& used,
                                         const std::map<std::string, std::size_t>& others) const {
  std::vector<Column> taken;
  for (const auto& column : facts_) {
    if (column) taken.push_back(*column);
  }
  for (const std::size_t k : used) taken.push_back(indices_.at(k));
  std::vector<Phrase> meanings;
  std::vector<Phrase> passed;
  for (std::size_t place = 0; place < names_.size(); ++place) {
    const std::size_t named = meanings.size();
    for (const Column& column : taken) {
      if (column.place == place)
        meanings.push_back(
            phrase("{} as {}{}", excerpt(names_[place]), column.meaning(), unit_note(column)));
    }
    for (const auto& [meaning, own] : others) {
      if (own == place)
        meanings.push_back(phrase("{} as {}{}", excerpt(names_[place]), meaning, Phrase()));
    }
    if (meanings.size() == named && !names_[place].empty() && passed.size() <= kMostNamed)
      passed.push_back(passed.size() < kMostNamed ? Phrase::verbatim(excerpt(names_[place]))
                                                  : "and more");
  }
  std::vector<Phrase> lines{phrase("Columns taken: {}.", in_turn(meanings, ", "))};
  if (!passed.empty())
    lines.push_back(phrase(others.empty() ? "Columns only copied: {}." : "Columns passed over: {}.",
                           in_turn(passed, ", ")));
  lines.insert(lines.end(), questions_.begin(), questions_.end());
  return lines;
}

}  // namespace pftlab
