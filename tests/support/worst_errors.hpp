#pragma once

#include <catch2/catch.hpp>
#include <map>
#include <string>

namespace pftlab::testing {

/// The worst error of each index over a set of data, against its limit.
class WorstErrors {
 public:
  struct Limit {
    double amount = 0;
    bool is_share = false;
  };
  explicit WorstErrors(std::map<std::string, Limit> limits) : limits_(std::move(limits)) {}

  void add(const std::string& index, double measured, double expected) {
    const double error = (measured - expected) / (limits_.at(index).is_share ? expected : 1);
    worst_[index] = std::max(worst_[index], std::abs(error));
  }

  void check() const {
    REQUIRE_FALSE(worst_.empty());
    for (const auto& worst : worst_) {
      INFO(worst.first);
      CHECK(worst.second <= limits_.at(worst.first).amount);
    }
  }

 private:
  std::map<std::string, Limit> limits_;
  std::map<std::string, double> worst_;
};

constexpr WorstErrors::Limit mL(double amount) { return {amount / 1000}; }
constexpr WorstErrors::Limit L_s(double amount) { return {amount}; }
constexpr WorstErrors::Limit pct(double amount) { return {amount / 100, true}; }

}  // namespace pftlab::testing
