#pragma once

#include "daq/device/interlocks.hpp"
#include "daq/device/wiring.hpp"
#include "daq/virtual/instrument.hpp"
#include "models/study/catalogue.hpp"
#include "modules/api/check.hpp"
#include "modules/api/dosing.hpp"
#include "modules/api/statement_rule.hpp"
#include "modules/api/test.hpp"

namespace pftlab {

/// Rises whenever a plugin built against the old headers could not run.
constexpr int kPluginInterface = 5;

/// What a wiring leaves unsaid, and so uncorrected.
struct RigNotice {
  bool (*applies)(const DeviceInfo&) = nullptr;
  const char* text = "";
  /// Where a figure would correct it, the first calibration asks for that. An answer of 0 says that
  /// the rig has no such effect. Any other becomes this key of the trials that read it.
  const char* key = nullptr;
  const char* question = "";
  Range plausible;
};

/// What one shared library offers. If any id in it is taken already, all of it is refused. Texts
/// that are held as views must last as long as the program, as literals do.
struct Plugin {
  std::vector<std::shared_ptr<const Test>> tests;
  std::vector<ControllerFactory> controllers;
  FactList facts;                      ///< Beside those of its tests.
  std::vector<IndexInfo> indices;      ///< Beside the common ones.
  std::vector<EquationSet> equations;  ///< For the indices that the chosen equations lack.
  std::vector<StatementRule> statements;
  std::vector<InputInfo> inputs;
  std::vector<OutputInfo> outputs;
  std::vector<CueInfo> cues;
  std::vector<ApparatusSize> sizes;
  std::vector<RigNotice> notices;
  std::vector<Limit> limits;
  std::vector<Check> checks;
  std::vector<virtual_lab::InstrumentInfo> instruments;
  std::vector<std::shared_ptr<const Dosing>> dosings;
  std::vector<Backend> backends;
};

}  // namespace pftlab

// Each plugin defines both. The first is asked before anything else of it is touched.
extern "C" int pftlab_plugin_interface();
extern "C" void pftlab_plugin_offer(pftlab::Plugin& plugin);
