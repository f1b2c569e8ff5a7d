#include "models/version.hpp"

namespace pftlab {

std::string_view program_version() { return PFTLAB_VERSION; }

}  // namespace pftlab
