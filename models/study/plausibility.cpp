#include "models/study/plausibility.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pftlab {
namespace {

// Rounding, and a part and its whole that come from two blows.
constexpr double kLargestShareGap = 0.03;
constexpr double kLargestShareOfPredicted = 2.3;
// How far TLC less RV may lie under a VC, for a tired patient or an imperfect link.
constexpr Tolerance kShortCapacity{0.5, 0.4};

/// The one that is doubted if the second exceeds the third.
constexpr auto kParts =
    std::to_array<std::array<std::string_view, 3>>({{"FEV0.75", "FEV0.75", "FEV1"},
                                                    {"FEV6", "FEV1", "FEV6"},
                                                    {"FEV6", "FEV6", "FVC"},
                                                    {"FEF25_75", "FEF25_75", "PEF"},
                                                    {"ERV", "ERV", "FRC"},
                                                    {"FRC", "RV", "FRC"},
                                                    {"IC", "IC", "VC"},
                                                    {"ERV", "ERV", "VC"}});

}  // namespace

Phrase doubt_of_value(const IndexInfo& index, std::string_view name, double value,
                      const Body& body) {
  if (index.unit == "L" && value > 100 && index.plausible_range().holds(value / 1000) &&
      !index.plausible_range().holds(value))
    return phrase(
        "{0} {1:g} is not plausible in L, and looks like millilitres; in a table, call its column "
        "{2}_mL, or add --column {2}_mL=HEADER",
        name, value, index.id);
  if (!index.plausible_range().holds(value))
    return index.unit.empty()
               ? phrase(index.is_share() ? "{} {:g} is not plausible as a share"
                                         : "{} {:g} is not plausible",
                        name, value)
               : phrase("{} {:g} is not plausible in {}; check its unit", name, value, index.unit);
  // Static volumes are judged together, since one that is wrong puts the others in doubt.
  const bool is_capacity = index.id == "FEV1" || index.id == "FVC" || index.id == "VC";
  const auto wrong = is_capacity ? body.check(index.id, value) : std::nullopt;
  return wrong ? wrong->words() : Phrase();
}

Phrase doubt_of_unit(const IndexInfo& index, std::string_view name, double value,
                     double predicted) {
  const IndexInfo* other = predicted > 0 && value > kLargestShareOfPredicted * predicted
                               ? in_other_unit(index)
                               : nullptr;
  if (other == nullptr) return {};
  return phrase("{} {:g} is not plausible in {}; if it is in {}, say so", name, value, index.unit,
                other->unit);
}

class Plausibility::Check {
 public:
  void run() {
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (!values[k]) continue;
      const Entry& entry = plan.entries_[k];
      if (Phrase doubt = doubt_of_value(entry.index, entry.name, *values[k], body); !doubt.empty())
        withhold({k}, std::move(doubt));
    }
    for (const Relation& share : plan.shares_) derive(share);
    check_static_volumes();
    for (const auto& [doubted, part, whole] : plan.parts_) {
      if (values[whole] && values[part] > (1 + kLargestShareGap) * *values[whole])
        withhold({doubted}, phrase("{} exceeds {}", name(part), name(whole)));
    }
  }

  const Plausibility& plan;
  std::span<std::optional<double>> values;
  const Body& body;
  std::vector<Phrase>& doubts;

 private:
  const std::string& name(std::size_t place) const { return plan.entries_[place].name; }
  std::optional<double> at(std::size_t place) const {
    return place < values.size() ? values[place] : std::nullopt;
  }

  /// With the shares that rest on them.
  void withhold(std::initializer_list<std::size_t> places, Phrase doubt) {
    doubts.push_back(std::move(doubt));
    for (const std::size_t place : places) {
      if (place >= values.size()) continue;
      values[place].reset();
      for (std::size_t k = 0; k < values.size(); ++k) {
        if (std::ranges::count(plan.entries_[k].index.parts, plan.entries_[place].index.id) > 0)
          values[k].reset();
      }
    }
  }

  void derive(const Relation& relation) {
    const auto& [share, part, whole] = relation;
    if (!values[part] || !values[whole]) return;
    const double from_parts = *values[part] / *values[whole];
    const Entry& entry = plan.entries_[share];
    // A part larger than its whole means that one of the two is wrong. But a slow VC may be cut
    // short.
    if (from_parts > entry.index.plausible_range().to) {
      if (whole == plan.fvc_ || part == plan.rv_)
        withhold({part, whole}, phrase("{} exceeds {}", name(part), name(whole)));
      return;
    }
    if (values[share] && std::abs(*values[share] - from_parts) <= kLargestShareGap) return;
    if (values[share])
      doubts.push_back(phrase("{} is {:.2f}, but {} over {} is {:.2f}, which is used",
                              entry.heading, *values[share], name(part), name(whole), from_parts));
    values[share] = from_parts;
  }

  /// Nothing says which of two volumes that rule each other out is wrong. A VC is the simpler
  /// measurement, and is kept.
  void check_static_volumes() {
    const auto tlc_L = at(plan.tlc_);
    const auto rv_L = at(plan.rv_);
    if (!tlc_L && !rv_L && !at(plan.frc_)) return;
    const std::size_t largest = at(plan.vc_) > at(plan.fvc_) ? plan.vc_
                                : at(plan.fvc_)              ? plan.fvc_
                                                             : plan.fev1_;
    const auto largest_L = at(largest);
    if (const auto wrong = body.check({tlc_L, at(plan.frc_), rv_L, largest_L,
                                       largest_L ? plan.entries_[largest].index.id : ""}))
      withhold({plan.place_of(wrong->index), plan.rv_, plan.tlc_}, wrong->words());
    else if (tlc_L && rv_L && largest_L &&
             *largest_L - (*tlc_L - *rv_L) > kShortCapacity.of(*largest_L))
      withhold({plan.rv_, plan.tlc_},
               phrase("{} less {} is {:.2f} L, far under {} {:.2f} L", name(plan.tlc_),
                      name(plan.rv_), *tlc_L - *rv_L, name(largest), *largest_L));
  }
};

Plausibility::Plausibility(std::vector<Entry> entries)
    : entries_(std::move(entries)),
      fev1_(place_of("FEV1")),
      fvc_(place_of("FVC")),
      vc_(place_of("VC")),
      rv_(place_of("RV")),
      frc_(place_of("FRC")),
      tlc_(place_of("TLC")) {
  const auto add = [&](std::vector<Relation>& list, std::string_view subject, std::string_view part,
                       std::string_view whole) {
    const Relation relation{place_of(subject), place_of(part), place_of(whole)};
    if (std::max(relation.part, relation.whole) < entries_.size()) list.push_back(relation);
  };
  for (Entry& entry : entries_) {
    entry.index.plausible = entry.index.plausible_range();
    if (entry.index.is_share())
      add(shares_, entry.index.id, entry.index.parts[0], entry.index.parts[1]);
  }
  for (const auto& [doubted, part, whole] : kParts) add(parts_, doubted, part, whole);
}

std::size_t Plausibility::place_of(std::string_view id) const {
  return std::ranges::find(entries_, id, [](const Entry& entry) { return entry.index.id; }) -
         entries_.begin();
}

void Plausibility::check(std::span<std::optional<double>> values, const Body& body,
                         std::vector<Phrase>& doubts) const {
  Check{*this, values, body, doubts}.run();
}

std::vector<Phrase> withhold_implausible(Values& values, const Subject& subject) {
  const Values given = std::exchange(values, {});
  std::vector<Plausibility::Entry> entries;
  std::vector<std::optional<double>> numbers;
  const auto add = [&](std::string_view id, std::optional<double> value) {
    entries.push_back({index_info(id), std::string(id), std::string(id)});
    numbers.push_back(value);
  };
  for (const auto& [id, value] : given) add(id, value);
  for (const char* share : {"FEV1_FVC", "RV_TLC"}) {
    if (!given.has(share)) add(share, {});
  }
  std::vector<Phrase> doubts;
  Plausibility(entries).check(numbers, Body(subject), doubts);
  for (std::size_t k = 0; k < entries.size(); ++k) values.set(entries[k].index.id, numbers[k]);
  return doubts;
}

}  // namespace pftlab
