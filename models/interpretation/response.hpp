#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/signal/values.hpp"
#include "models/words/phrase.hpp"

namespace pftlab {

/// When a rise in FEV1 or FVC after a bronchodilator counts as a response.
struct ResponseCriterion {
  enum class Basis { predicted, baseline, mean };
  std::string_view source;
  Basis basis = Basis::predicted;
  double share = 0;     ///< Of the basis.
  double volume_L = 0;  ///< 0 if the standard sets none.
  bool either_suffices = false;
  bool share_included = false;  ///< "At least", not "more than".

  Phrase description() const;
};

constexpr ResponseCriterion kResponse2022{"ERS/ATS 2022", ResponseCriterion::Basis::predicted,
                                          0.10};
constexpr ResponseCriterion kResponse2005{"ATS/ERS 2005", ResponseCriterion::Basis::baseline, 0.12,
                                          0.200};
constexpr ResponseCriterion kResponse1993{"ECSC 1993", ResponseCriterion::Basis::predicted, 0.12,
                                          0.200};  // 4.1

struct Change {
  std::string index;
  double rise_L = 0;
  double share = 0;  ///< Of the criterion's basis.
  bool significant = false;
};

struct Response {
  ResponseCriterion criterion;
  std::vector<Change> changes;  ///< Empty if a value or the predicted value is lacking.

  bool significant() const;
};

Response judge_response(const ResponseCriterion& criterion, const Values& pre, const Values& post,
                        const Values& predicted);

std::string_view to_string(ResponseCriterion::Basis basis);

}  // namespace pftlab
