#pragma once

#include <array>
#include <map>

#include "apps/services/tables/headers.hpp"
#include "daq/recording/text/table_reader.hpp"
#include "models/words/parse.hpp"

namespace pftlab {

/// What a table's headers and codes do not say themselves.
struct TableMapping {
  std::vector<std::string>
      columns;  ///< Each `NAME=HEADER`, where NAME may carry a unit, as `FEV1_mL`.
  std::vector<std::string> sex_codes;  ///< Each `CODE=SEX`.
  DateOrder date_order = DateOrder::unstated;

  /// What a column holds, by `columns` or else by its own name.
  std::optional<Header> header_of(std::string_view column) const;
};

TableReader open_people(TextLines lines, const TableMapping& mapping);

/// Which column of a table of results is taken as what.
class TableLayout {
 public:
  struct Column : Header {
    std::size_t place = 0;

    /// Such as `FEV1_post`.
    std::string meaning() const;
  };

  TableLayout(const TableReader& reader, const TableMapping& mapping);

  const std::vector<std::string>& names() const { return names_; }
  const std::optional<Column>& fact(Fact which) const {
    return facts_.at(static_cast<std::size_t>(which));
  }
  const std::vector<Column>& indices() const { return indices_; }
  /// Throws InputError, which names what to map, unless sex, age and height can be read.
  void require_subject_columns() const;
  /// Says what was taken and what was passed over. Only the `used` indices count as taken.
  /// `others` are the places of columns that the caller reads itself, by their meaning.
  std::vector<Phrase> notices(const std::vector<std::size_t>& used,
                              const std::map<std::string, std::size_t>& others = {}) const;
  InputError error(const Phrase& cause) const { return {source_, line_, cause}; }

 private:
  std::vector<Column> mapped_columns(const TableReader& reader, const TableMapping& mapping) const;
  /// By its header, or else by its number.
  std::optional<std::size_t> place_named(const std::string& name) const;
  void add_numbered_columns(std::vector<Column>& columns);
  void take_the_surest(std::vector<Column> columns);
  void leave_out_tidal_flows();

  std::string source_;
  std::size_t line_;
  std::vector<std::string> names_;
  std::array<std::optional<Column>, kFactCount> facts_;
  std::vector<Column> indices_;
  std::vector<Phrase> questions_;
};

/// Both sides of `NAME=VALUE`. `form` is for the message.
std::pair<std::string, std::string> sides_of(const std::string& assignment, std::string_view form);

}  // namespace pftlab
