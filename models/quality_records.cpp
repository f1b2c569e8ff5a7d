#include "models/quality_records.hpp"

#include <fmt/chrono.h>

namespace pftlab {

std::string to_string(Moment moment) {
  return fmt::format("{:%Y-%m-%dT%H:%M:%SZ}",
                     fmt::gmtime(std::chrono::system_clock::to_time_t(moment)));
}

bool CheckRecord::passed() const {
  return !figures.empty() && std::ranges::all_of(figures, &Figure::passed);
}

}  // namespace pftlab
