#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace pftlab {

/// Numbers by index id, in the order set. What could not be computed is absent, never 0 or NaN.
class Values {
 public:
  using Entry = std::pair<std::string, double>;

  Values() = default;
  Values(std::initializer_list<Entry> entries) : entries_(entries) {}

  /// An empty or non-finite `value` changes nothing.
  void set(std::string_view id, std::optional<double> value);
  void erase(std::string_view id);
  void reserve(std::size_t count) { entries_.reserve(count); }

  std::optional<double> find(std::string_view id) const;
  bool has(std::string_view id) const { return find(id).has_value(); }
  /// Throws std::out_of_range if absent.
  double at(std::string_view id) const;

  /// Sets `id` to the quotient, if both parts are present.
  void set_ratio(std::string_view id, std::string_view numerator, std::string_view denominator);
  void copy_from(const Values& other, std::initializer_list<std::string_view> ids);

  bool empty() const { return entries_.empty(); }
  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }
  bool operator==(const Values&) const = default;

 private:
  std::vector<Entry> entries_;
};

/// Limits are compared in whole millilitres, so that 3.20 - 3.05 is within 0.150.
bool within_limit(double amount_L, double limit_L);

/// A fixed amount or a share of a reference value, whichever is greater.
struct Tolerance {
  double absolute = 0;
  double share = 0;

  double of(double reference) const { return std::max(absolute, share * reference); }
};

}  // namespace pftlab
