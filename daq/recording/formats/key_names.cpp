#include "daq/recording/formats/key_names.hpp"

#include <algorithm>
#include <array>

#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

bool is_one_of(const std::string& text, std::string_view words) {
  return std::ranges::count(split(words, " "), folded(text)) > 0;
}

Key with_usual_stage(const Key& key) {
  const bool is_phase = same_name(key.name, "phase");
  const bool is_stage = same_name(key.name, "stage");
  if (is_phase && is_one_of(key.value, "prebd prebronchodilator before baseline"))
    return {"phase", "pre", key.line};
  if ((is_phase && is_one_of(key.value, "after")) ||
      ((is_phase || is_stage) && is_one_of(key.value, "post postbd postbronchodilator")))
    return {"phase", "post", key.line};
  return is_stage && is_one_of(key.value, "supine") ? Key{"posture", "supine", key.line} : key;
}

}  // namespace

Key with_usual_name(const Key& key) { return with_usual_stage(with_declared_name(key)); }

std::string_view key_of_column(std::string_view name) {
  const auto* found = std::ranges::find_if(
      fact::kOfStage, [&](const FactInfo* one) { return one->is_named(name); });
  return found == fact::kOfStage.end() ? "" : (*found)->key;
}

}  // namespace pftlab
