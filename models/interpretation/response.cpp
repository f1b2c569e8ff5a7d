#include "models/interpretation/response.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace pftlab {

std::string_view to_string(ResponseCriterion::Basis basis) {
  return std::array{"predicted", "baseline", "the mean"}.at(static_cast<std::size_t>(basis));
}

Phrase ResponseCriterion::description() const {
  const Phrase by_share = phrase(share_included ? "at least {:.0f} % of {}" : "over {:.0f} % of {}",
                                 100 * share, Phrase(to_string(basis)));
  if (volume_L <= 0) return phrase("{}, {}", by_share, source);
  return phrase(either_suffices ? "{} or over {:.0f} mL, {}" : "{} and over {:.0f} mL, {}",
                by_share, 1000 * volume_L, source);
}

bool Response::significant() const { return std::ranges::any_of(changes, &Change::significant); }

Response judge_response(const ResponseCriterion& criterion, const Values& pre, const Values& post,
                        const Values& predicted) {
  using Basis = ResponseCriterion::Basis;
  Response response{criterion};
  for (const char* index : {"FEV1", "FVC"}) {
    const auto before = pre.find(index);
    const auto after = post.find(index);
    if (!before || !after) continue;
    const auto basis = criterion.basis == Basis::predicted  ? predicted.find(index)
                       : criterion.basis == Basis::baseline ? *before
                                                            : (*before + *after) / 2;
    if (!basis) continue;
    const double rise_L = *after - *before;
    const double needed_L = criterion.share * *basis;
    const bool by_share =
        criterion.share_included ? within_limit(needed_L, rise_L) : !within_limit(rise_L, needed_L);
    const bool by_volume = !within_limit(rise_L, criterion.volume_L);
    response.changes.push_back(
        {index, rise_L, rise_L / *basis,
         criterion.either_suffices ? by_share || by_volume : by_share && by_volume});
  }
  return response;
}

}  // namespace pftlab
