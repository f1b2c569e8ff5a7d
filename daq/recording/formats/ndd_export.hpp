#pragma once

#include "daq/recording/recording.hpp"
#include "daq/recording/text/text_lines.hpp"

namespace pftlab {

/// One test of the XML that ndd's Easy on-PC exports.
struct NddTest {
  struct Result {
    std::string name;  ///< As ndd has it, but FEV0.5 for its FEV_5.
    double value = 0;
    std::string unit;
  };

  Facts facts;  ///< Whose it is, the day and the stage. `test` is empty unless its curves can be
                ///< read.
  std::string kind;               ///< Such as FVC or DLCO.
  std::vector<Result> results;    ///< The device's own.
  std::vector<Recording> trials;  ///< Those that have a curve.
};

std::vector<NddTest> read_ndd_tests(TextLines lines);

}  // namespace pftlab
