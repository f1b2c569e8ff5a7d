// Fits compact splines to GLI's published quarter-year tables, and prints
// models/reference/gli_curves.cpp, or the rows of a plugin's own curves. docs/methods.md has the
// command.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "daq/recording/text/table_reader.hpp"
#include "models/reference/gli_tables.hpp"
#include "models/signal/fit.hpp"

namespace pftlab {
namespace {

// Inside the 0.0002 that is promised, because the z-score of a ratio magnifies the error.
constexpr double kTolerance = 0.00012;

struct Published {
  std::vector<double> ages;
  std::vector<double> values;
};

/// Index, sex and parameter.
using CurveName = std::tuple<std::string, std::string, char>;

/// The columns are index, sex, age, and the curves of L, M and S.
std::map<CurveName, Published> read_tables(const std::string& path) {
  std::map<CurveName, Published> tables;
  TableReader table(TextLines::open(path), [](std::string_view cell) { return cell == "Mspline"; });
  while (table.next_row()) {
    for (std::size_t k = 0; k < 3; ++k) {
      Published& curve = tables[{std::string(table.cell(0)), std::string(table.cell(1)), "LMS"[k]}];
      curve.ages.push_back(table.number(2));
      curve.values.push_back(table.number(3 + k));
    }
  }
  return tables;
}

std::vector<double> logarithms(std::vector<double> values) {
  for (double& value : values) value = std::log(value);
  return values;
}

LinearFit fit_spline(const Published& published, const std::vector<double>& knot_ages) {
  const std::vector<double> knots = logarithms(knot_ages);
  Columns columns(knots.size() + 2, std::vector<double>(published.ages.size()));
  for (std::size_t row = 0; row < published.ages.size(); ++row) {
    const SplineBasis basis = spline_basis(knots, std::log(published.ages[row]));
    for (std::size_t k = 0; k < basis.weights.size(); ++k)
      columns[basis.first + k][row] = basis.weights[k];
  }
  return fit_linear(columns, published.values);
}

double worst(const LinearFit& fit) {
  return std::abs(
      std::ranges::max(fit.residuals, {}, [](double error) { return std::abs(error); }));
}

/// Adds a knot where the error is largest until the fit is close, then drops those not needed.
std::vector<double> choose_knots(const Published& published) {
  std::vector<double> knots{published.ages.front(), published.ages.back()};
  for (LinearFit fit = fit_spline(published, knots); worst(fit) > kTolerance;
       fit = fit_spline(published, knots)) {
    for (std::size_t row = 0; row < published.ages.size(); ++row) {
      if (std::ranges::binary_search(knots, published.ages[row])) fit.residuals[row] = 0;
    }
    const auto row =
        std::ranges::max_element(fit.residuals, {}, [](double error) { return std::abs(error); });
    const double age = published.ages[row - fit.residuals.begin()];
    knots.insert(std::ranges::lower_bound(knots, age), age);
  }
  for (std::size_t k = knots.size() - 2; k > 0; --k) {
    std::vector<double> fewer;
    std::ranges::remove_copy(knots, std::back_inserter(fewer), knots[k]);
    if (worst(fit_spline(published, fewer)) <= kTolerance) knots = fewer;
  }
  return knots;
}

void print_set(std::string_view set, const std::string& path, std::span<char*> only = {}) {
  for (const auto& [name, published] : read_tables(path)) {
    if (std::ranges::all_of(published.values, [](double value) { return value == 0; })) continue;
    const auto& [index, sex, parameter] = name;
    if (!only.empty() && std::count(only.begin(), only.end(), index) == 0) continue;
    const std::vector<double> knots = choose_knots(published);
    fmt::print("{{\"{}\", \"{}\", Sex::{}, '{}', {{{}}}, {{{:.6f}}}}},\n", set, index, sex,
               parameter, fmt::join(knots, ", "),
               fmt::join(fit_spline(published, knots).coefficients, ", "));
  }
}

}  // namespace
}  // namespace pftlab

int main(int argc, char** argv) {
  if (argc > 3) {
    fmt::print("// Written by scripts/fit_gli_curves.cpp. Do not edit.\n");
    pftlab::print_set(argv[1], argv[2], std::span(argv, argc).subspan(3));
    return 0;
  }
  if (argc != 2) {
    fmt::print(stderr,
               "Usage: fit_gli_curves FOLDER   (with gli2012_splines.csv, gli2021_splines.csv and "
               "gli2022_splines.csv)\n       fit_gli_curves SET TABLE INDEX...\n");
    return 2;
  }
  const std::string folder = argv[1];
  fmt::print(
      "// Written by scripts/fit_gli_curves.cpp. Do not edit.\n\n"
      "#include \"models/reference/gli_tables.hpp\"\n\nnamespace pftlab {{\n\n"
      "const std::vector<GliCurve>& gli_curves() {{\nstatic const std::vector<GliCurve> "
      "curves{{\n");
  pftlab::print_set("gli-global", folder + "/gli2022_splines.csv");
  pftlab::print_set("gli-2012", folder + "/gli2012_splines.csv");
  pftlab::print_set("gli-2021", folder + "/gli2021_splines.csv");
  fmt::print("}};\nreturn curves;\n}}\n\n}}  // namespace pftlab\n");
}
