#include "models/instruments/quality_records.hpp"

#include <fmt/chrono.h>

namespace pftlab {

bool CheckRecord::passed() const {
  return !figures.empty() && std::ranges::all_of(figures, &Figure::passed);
}

}  // namespace pftlab
