#pragma once

#include <string>

#include "models/signal/growing_list.hpp"

namespace pftlab {

/// How a TLC was measured, from the method that finds most of the lung to the one that finds least.
/// A washout counts as dilution. An estimate measures no gas, and the pattern never rests on it.
enum class VolumeMethod { plethysmography, dilution, single_breath, estimate };

/// A test of static volumes, as tables name it.
struct NamedMethod {
  std::string name;
  VolumeMethod kind = VolumeMethod::plethysmography;
  std::string spellings;  ///< Blanks part them.
};

inline GrowingList<NamedMethod>& named_methods() {
  static GrowingList<NamedMethod> list;
  return list;
}

inline void add_method(const NamedMethod& method) {
  named_methods().add(method, &NamedMethod::name);
}

}  // namespace pftlab
