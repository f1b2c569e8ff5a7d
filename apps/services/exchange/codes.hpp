#pragma once

#include "apps/services/exchange/signed_result.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {

/// What a code says beside the index: a method, or a stage. As made, nothing.
struct Naming {
  std::string word;
  std::string loinc;  ///< Empty where LOINC has no code for it.
};

// LOINC where it has a code, or else a local one such as FEV6.post.
Code code_of(const IndexInfo& index, const Naming& naming);
Code predicted_code_of(const IndexInfo& index);

std::string label_of(const IndexInfo& index, const Naming& naming);
std::string ucum_of(const IndexInfo& index);

}  // namespace pftlab
