#pragma once

#include "modules/challenge/course.hpp"

namespace pftlab::challenge {

/// Something that a challenge showed besides its falls of FEV1.
struct SideFinding {
  Phrase words;
  Phrase in_headline;  ///< Empty for one that only casts doubt on the result.
};

std::vector<SideFinding> side_findings(const Course& course, const DosingData& data);

/// The SpO2 and the symptoms of each stage that has them. Empty if none has.
Phrase observations(const Course& course, const Facts& keys);

}  // namespace pftlab::challenge
