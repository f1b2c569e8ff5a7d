# A script: writes the version and the commit into the source OUT.
execute_process(COMMAND git describe --always --dirty --abbrev=10 --exclude=*
  WORKING_DIRECTORY ${CMAKE_CURRENT_LIST_DIR} OUTPUT_VARIABLE COMMIT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
file(CONFIGURE OUTPUT ${OUT} CONTENT [[
#include "models/words/version.hpp"
std::string_view pftlab::program_version() { return "@VERSION@"; }
std::string_view pftlab::program_commit() { return "@COMMIT@"; }
]] @ONLY)
