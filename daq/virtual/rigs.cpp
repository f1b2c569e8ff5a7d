#include "daq/virtual/rigs.hpp"

#include "daq/virtual/instrument.hpp"
#include "models/words/errors.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab::virtual_lab {

std::vector<RigPlan> all_rigs() {
  std::vector<RigPlan> rigs{{}, manual_rig("bell", {}), {.id = "true-to-life", .effects = "all"}};
  for (const InstrumentInfo& instrument : added_instruments())
    rigs.insert(rigs.end(), instrument.rigs.begin(), instrument.rigs.end());
  return rigs;
}

std::vector<std::string> rig_names() {
  std::vector<std::string> names;
  for (const RigPlan& rig : all_rigs()) names.emplace_back(rig.id);
  return names;
}

RigPlan find_rig(std::string_view id) {
  for (const RigPlan& rig : all_rigs()) {
    if (same_name(rig.id, id)) return rig;
  }
  throw InputError(phrase("{} is not a rig; use {}", excerpt(id), joined(rig_names())));
}

}  // namespace pftlab::virtual_lab
