#include "models/signal/values.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace pftlab {

void Values::set(std::string_view id, std::optional<double> value) {
  if (!value || !std::isfinite(*value)) return;
  for (auto& [name, number] : entries_) {
    if (name == id) {
      number = *value;
      return;
    }
  }
  entries_.emplace_back(id, *value);
}

void Values::erase(std::string_view id) {
  std::erase_if(entries_, [&](const Entry& entry) { return entry.first == id; });
}

std::optional<double> Values::find(std::string_view id) const {
  for (const auto& [name, number] : entries_) {
    if (name == id) return number;
  }
  return std::nullopt;
}

double Values::at(std::string_view id) const {
  if (const auto value = find(id)) return *value;
  throw std::out_of_range("no value for " + std::string(id));
}

void Values::set_ratio(std::string_view id, std::string_view numerator,
                       std::string_view denominator) {
  const auto above = find(numerator);
  const auto below = find(denominator);
  if (above && below) set(id, *above / *below);
}

void Values::copy_from(const Values& other, std::initializer_list<std::string_view> ids) {
  for (const auto id : ids) set(id, other.find(id));
}

bool within_limit(double amount_L, double limit_L) {
  return std::round(amount_L * 1000) <= std::round(limit_L * 1000);
}

}  // namespace pftlab
