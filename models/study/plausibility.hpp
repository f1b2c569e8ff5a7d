#pragma once

#include <span>
#include <vector>

#include "models/study/catalogue.hpp"
#include "models/study/consistency.hpp"

namespace pftlab {

// The checks that every result meets, whether it was recorded, typed, or read from a table.

/// Why no one, or no one with this body, has that value. Empty if someone may. `name` is the
/// user's for it.
Phrase doubt_of_value(const IndexInfo& index, std::string_view name, double value,
                      const Body& body);

/// Of an index with two units: no disease or training gives what the other unit does.
Phrase doubt_of_unit(const IndexInfo& index, std::string_view name, double value, double predicted);

/// Holds the values of one stage against each other. It is made once for a table's columns.
class Plausibility {
 public:
  struct Entry {
    IndexInfo index;
    std::string name;     ///< In messages.
    std::string heading;  ///< Of the column that states it, if any.
  };

  explicit Plausibility(std::vector<Entry> entries);

  /// `values` are in the order of the entries. Withholds what cannot be, says why in `doubts`, and
  /// works out each share from its parts.
  void check(std::span<std::optional<double>> values, const Body& body,
             std::vector<Phrase>& doubts) const;

 private:
  class Check;
  struct Relation {
    std::size_t subject;
    std::size_t part;
    std::size_t whole;
  };

  /// Past the last for one that it does not have.
  std::size_t place_of(std::string_view id) const;

  std::vector<Entry> entries_;
  std::vector<Relation> shares_;
  std::vector<Relation> parts_;  ///< The subject is the one that is doubted.
  std::size_t fev1_, fvc_, vc_, rv_, frc_, tlc_;
};

/// Likewise for values by their ids, which gain FEV1/FVC and RV/TLC. Returns the doubts.
std::vector<Phrase> withhold_implausible(Values& values, const Subject& subject);

}  // namespace pftlab
