#pragma once

#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

/// Values of one test, as if they were typed from another device.
inline Recording typed_values(const std::string& test, const Values& values,
                              const std::vector<Key>& keys = {}) {
  Recording typed{{.keys = {{"test", test}, {"typed_from", "A device"}}, .source = "typed"},
                  {{std::string(kTypedChannel), {{0, 0}, 1}}}};
  for (const auto& [index, value] : values) typed.set("typed_" + index, value);
  typed.source = fmt::format("{} with {} keys", test, keys.size());
  return with_keys(typed, keys);
}

inline std::vector<Key> man_of(int age_y, int height_cm = 175, int weight_kg = 75) {
  return {{"sex", "male"},
          {"age_y", std::to_string(age_y)},
          {"height_cm", std::to_string(height_cm)},
          {"weight_kg", std::to_string(weight_kg)}};
}

/// Of a man of 50 or 60 and 175 cm.
inline Recording normal_spirometry(const std::vector<Key>& person) {
  return typed_values("forced", {{"FEV1", 3.5}, {"FVC", 4.4}}, person);
}

}  // namespace pftlab::testing
