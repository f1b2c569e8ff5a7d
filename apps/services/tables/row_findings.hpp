#pragma once

#include <memory>
#include <mutex>
#include <unordered_map>

#include "apps/services/tables/person_row.hpp"
#include "models/interpretation/interpretation.hpp"

namespace pftlab {

/// A value of a row, once it has passed the checks.
struct RowValue {
  std::string_view index;
  bool after = false;  ///< A bronchodilator.
  std::optional<double> value;
  std::optional<Score> score;
};

/// The ids of the statements that a report would make of a row. Writing a draft is slow, so rows
/// that lie on the same side of every limit share one. Each thread has a copy.
class RowFindings {
 public:
  RowFindings(const Reading& reading, bool all_after) : reading_(reading), all_after_(all_after) {}

  /// Each of the table's indices, in the order in which the rows will have them.
  void expect(const RowValue& column);
  template <typename Columns>
  const std::string& of(const PersonRow& row, VolumeMethod method, const Columns& columns) {
    std::optional<std::uint64_t> kind = kind_of(row, method);
    for (std::size_t k = 0; kind && k < roles_.size(); ++k)
      kind = with(*kind, roles_[k], columns[k]);
    if (const auto known = kind ? own_.find(*kind) : own_.end(); known != own_.end())
      return known->second;
    return looked_up(kind, row, method, {columns.begin(), columns.end()});
  }

 private:
  enum class Role { unread, plain, ratio, needs_a_draft };
  struct Shared {
    std::mutex mutex;
    std::unordered_map<std::uint64_t, std::string> known;
  };

  /// Nothing for a row that needs a draft of its own.
  std::optional<std::uint64_t> kind_of(const PersonRow& row, VolumeMethod method) const;
  std::optional<std::uint64_t> with(std::uint64_t kind, Role role, const RowValue& column) const;
  const std::string& looked_up(std::optional<std::uint64_t> kind, const PersonRow& row,
                               VolumeMethod method, const std::vector<RowValue>& columns);
  std::string drafted(const PersonRow& row, VolumeMethod method,
                      const std::vector<RowValue>& columns) const;

  const Reading& reading_;
  bool all_after_;
  std::vector<Role> roles_;
  std::unordered_map<std::uint64_t, std::string> own_;
  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
  std::string latest_;
};

}  // namespace pftlab
