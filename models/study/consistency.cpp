#include "models/study/consistency.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "models/signal/range.hpp"

namespace pftlab {
namespace {

// A healthy TLC is near 1.25 L for each cubic metre of height cubed, from age 3 to 80.
constexpr double kTlc_L_per_m3 = 1.25;
constexpr Range kHeights_cm{80, 230};
// The airways alone hold about this share of TLC, and cannot be emptied.
constexpr double kLeastResidualShare = 0.03;

struct Bounds {
  std::string_view index;
  Range shares;  ///< Of that usual TLC.
  double most_L;
};

// pftlab's own limits. They lie beyond end-stage fibrosis, giant bullae and champion divers.
constexpr auto kBounds = std::to_array<Bounds>({
    {"FVC", {0, 1.7}, 11},
    {"FEV1", {0, 1.5}, 9},
    {"VC", {0, 1.7}, 11},
    {"TLC", {0.12, 2.3}, 15},
    {"FRC", {0.06, 2}, 12},
    {"RV", {0.04, 1.8}, 11},
});

}  // namespace

Phrase Impossibility::words() const {
  if (kind == Kind::too_large)
    return phrase("{} {:.2f} L is more than this body can have (at most {:.2f} L)", index, value_L,
                  bound_L);
  if (kind == Kind::too_small)
    return phrase("{} {:.2f} L is less than this body can have (at least {:.2f} L)", index, value_L,
                  bound_L);
  return phrase(kind == Kind::above_tlc ? "{} {:.2f} L is above {} {:.2f} L"
                : value_L < bound_L     ? "{} {:.2f} L is under {} {:.2f} L"
                                        : "{} {:.2f} L leaves no room for an RV beside {} {:.2f} L",
                index, value_L, other, bound_L);
}

Values Impossibility::values() const {
  return {{std::string(index), value_L}, {std::string(other.empty() ? "limit" : other), bound_L}};
}

Body::Body(const Subject& subject) {
  const double height_cm = subject.height_cm.value_or(0);
  if (kHeights_cm.holds(height_cm) &&
      (!subject.age_y || plausible_height(height_cm, *subject.age_y)))
    usual_tlc_L_ = kTlc_L_per_m3 * height_cm * height_cm * height_cm / 1e6;
}

std::optional<Impossibility> Body::check(std::string_view index,
                                         std::optional<double> value_L) const {
  const auto* bounds = std::ranges::find(kBounds, index, &Bounds::index);
  if (!value_L || bounds == kBounds.end()) return std::nullopt;
  const double least_L = bounds->shares.from * usual_tlc_L_.value_or(0);
  const double most_L =
      usual_tlc_L_ ? std::min(bounds->most_L, bounds->shares.to * *usual_tlc_L_) : bounds->most_L;
  if (*value_L > most_L)
    return Impossibility{Impossibility::Kind::too_large, bounds->index, *value_L, most_L};
  if (*value_L < least_L)
    return Impossibility{Impossibility::Kind::too_small, bounds->index, *value_L, least_L};
  return std::nullopt;
}

std::optional<Impossibility> Body::check(const Sizes& sizes) const {
  if (auto wrong = check("FRC", sizes.frc_L)) return wrong;
  if (auto wrong = check("TLC", sizes.tlc_L)) return wrong;
  if (!sizes.tlc_L) return check("RV", sizes.rv_L);
  const double tlc_L = *sizes.tlc_L;
  const double airways_L = kLeastResidualShare * tlc_L;
  if (sizes.largest_vc_L) {
    const double room_L = tlc_L - *sizes.largest_vc_L;
    const auto no_room = check("RV", room_L);
    if (room_L < airways_L || (no_room && no_room->kind == Impossibility::Kind::too_small))
      return Impossibility{Impossibility::Kind::tlc_under_vc, "TLC", tlc_L, *sizes.largest_vc_L,
                           sizes.largest_vc};
  }
  for (const auto& [index, part_L] : {std::pair("RV", sizes.rv_L), {"FRC", sizes.frc_L}}) {
    if (part_L > tlc_L)
      return Impossibility{Impossibility::Kind::above_tlc, index, *part_L, tlc_L, "TLC"};
  }
  if (auto wrong = check("RV", sizes.rv_L)) return wrong;
  if (sizes.rv_L && *sizes.rv_L < airways_L)
    return Impossibility{Impossibility::Kind::too_small, "RV", *sizes.rv_L, airways_L};
  return std::nullopt;
}

}  // namespace pftlab
