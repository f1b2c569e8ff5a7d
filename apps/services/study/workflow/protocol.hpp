#pragma once

#include "modules/host/registry.hpp"

namespace pftlab {

/// One of the things that may be given to begin a stage.
struct Dose {
  std::string what;
  double wait_min = 0;
};

struct ProtocolStage {
  Stage stage;
  std::vector<const Test*> tests;
  std::string step;         ///< Its word in the row of steps. Empty if it needs no step to begin.
  std::string instruction;  ///< What the technician does to begin it.
  std::vector<Dose> doses;
  double wait_min = 0;  ///< Where no dose has its own.
  bool only_if_obstructed = false;
  /// Of `tests`, each that is made only where the rig or the patient cannot do the one before it.
  std::vector<const Test*> stand_ins;
  /// Tests of the baseline that are made in this stage's wait, if the study comes to it.
  std::vector<const Test*> during_wait;
};

/// Which tests a study has, in which stages, with which waits. docs/protocols.md has the format.
struct Protocol {
  std::string id;
  std::string title;
  std::vector<ProtocolStage> stages;
  std::vector<std::string>
      needs;  ///< The inputs that a rig must have for an order code to choose it.
};

constexpr const char* kUsualProtocol = "standard";

/// The first stage whose agent a plugin offers as a dosing. Null if there is none.
const ProtocolStage* first_of_dosing(const Protocol& protocol);

struct ProtocolList {
  std::vector<Protocol> protocols;  ///< The usual one first.
  std::vector<Phrase> problems;     ///< One for each file that was refused.
};

/// The lab's own, the plugins' and pftlab's. Of two with one name, the first of these counts.
ProtocolList installed_protocols();
/// With a bronchodilator whatever the baseline shows: its own, or else the usual protocol's.
Protocol with_bronchodilator(Protocol protocol);

/// That of a study, which must open whatever has become of its protocol's file. The usual one then
/// stands in, and `problem` says why.
Protocol protocol_of(const Facts& study, Phrase* problem = nullptr);
/// Throws InputError for an unknown id, or for a fault in its file.
Protocol find_protocol(std::string_view id);

}  // namespace pftlab
