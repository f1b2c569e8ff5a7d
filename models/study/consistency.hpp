#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "models/signal/values.hpp"
#include "models/study/subject.hpp"
#include "models/words/phrase.hpp"

namespace pftlab {

/// The volumes that are held against each other and against the body. Any may be absent.
struct Sizes {
  std::optional<double> tlc_L;
  std::optional<double> frc_L;
  std::optional<double> rv_L;
  std::optional<double> largest_vc_L;  ///< Forced or slow, of any test in the study.
  std::string_view largest_vc = "VC";  ///< Which index that is.
};

/// A volume that no lung has, or that another volume rules out.
struct Impossibility {
  enum class Kind { too_large, too_small, tlc_under_vc, above_tlc };

  Kind kind = Kind::too_large;
  std::string_view index;
  double value_L = 0;
  double bound_L = 0;      ///< The limit, or the other volume.
  std::string_view other;  ///< That volume's index.

  /// Such as "TLC 4.20 L is under FVC 4.40 L".
  Phrase words() const;
  Values values() const;
};

/// The sizes that a body of one height can have, in any disease. They rest on no reference
/// equation, so that choosing another never changes what is withheld.
class Body {
 public:
  /// Without a believable height, only what no one has is ruled out.
  explicit Body(const Subject& subject);

  /// Nothing for an index that is no volume of the lung.
  std::optional<Impossibility> check(std::string_view index, std::optional<double> value_L) const;
  /// The first thing that is wrong, if any. Whatever it is, TLC and RV are in doubt.
  std::optional<Impossibility> check(const Sizes& sizes) const;

 private:
  std::optional<double> usual_tlc_L_;
};

}  // namespace pftlab
