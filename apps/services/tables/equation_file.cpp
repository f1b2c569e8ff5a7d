#include "apps/services/tables/equation_file.hpp"

#include <algorithm>

#include "daq/recording/text/text_lines.hpp"
#include "daq/recording/text/toml_file.hpp"
#include "models/reference/own_equation.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

Terms read_terms(const TomlTable& equation, std::string_view name) {
  if (!equation.has(name)) throw equation.error(name, "is missing");
  const TomlTable table = equation.table(name);
  table.allow_only({"constant", "age", "age_squared", "ln_age", "height", "height_squared",
                    "ln_height", "curve_ages", "curve"});
  const auto term = [&](std::string_view key) { return table.number(key).value_or(0); };
  Terms terms{term("constant"),      term("age"),
              term("age_squared"),   term("ln_age"),
              term("height"),        term("height_squared"),
              term("ln_height"),     table.numbers("curve_ages"),
              table.numbers("curve")};
  if (terms.curve.size() != terms.curve_ages.size() || terms.curve.size() == 1 ||
      std::ranges::adjacent_find(terms.curve_ages, std::greater_equal()) !=
          terms.curve_ages.end()) {
    throw table.error("curve", "needs one value for each of two or more rising curve_ages");
  }
  return terms;
}

Range read_range(const TomlTable& equation, std::string_view name) {
  const std::vector<double> ends = equation.numbers(name);
  if (ends.size() != 2 || ends[0] >= ends[1])
    throw equation.error(name, "must be [lowest, highest]");
  return {ends[0], ends[1]};
}

OwnFormula read_formula(const TomlTable& equation) {
  const bool lms = equation.has("ln_m");
  if (lms)
    equation.allow_only({"index", "sex", "ages", "heights_cm", "ln_m", "ln_s", "l"});
  else
    equation.allow_only({"index", "sex", "ages", "heights_cm", "mean", "sd"});
  const auto sex = parse_sex(equation.required_text("sex"));
  if (!sex) throw equation.error("sex", "must be male or female");
  OwnFormula formula{*sex, read_range(equation, "ages")};
  if (equation.has("heights_cm")) formula.heights_cm = read_range(equation, "heights_cm");
  formula.middle = read_terms(equation, lms ? "ln_m" : "mean");
  formula.scatter = read_terms(equation, lms ? "ln_s" : "sd");
  if (lms) formula.skewness = read_terms(equation, "l");
  return formula;
}

}  // namespace

EquationSet read_equation_file(const std::filesystem::path& path) {
  return parse_equations(path, TextLines::open(path).rest(limits::kSettingsBytes));
}

EquationSet parse_equations(const std::filesystem::path& path, std::string_view text) {
  const TomlTable file = TomlTable::parse(path, text);
  file.allow_only({"title", "citation", "equation"});
  EquationSet set{path.stem(), file.required_text("title"), file.required_text("citation")};
  std::map<std::string_view, std::vector<OwnFormula>> formulas;
  for (const TomlTable& equation : file.tables("equation")) {
    const IndexInfo* index = find_index(equation.required_text("index"));
    if (index == nullptr) throw equation.error("index", "is not an index that pftlab measures");
    formulas[index->id].push_back(read_formula(equation));
  }
  if (formulas.empty()) throw file.error("equation", "is missing");
  for (auto& [index, list] : formulas)
    set.equations.emplace(index, own_equation(set.title, std::move(list)));
  return set;
}

}  // namespace pftlab
