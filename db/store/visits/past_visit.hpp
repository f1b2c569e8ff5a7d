#pragma once

#include <vector>
#include "models/signal/values.hpp"
#include "models/study/facts.hpp"
#include "models/study/identity.hpp"

namespace pftlab {

struct PastValue {
  std::string stage = "pre";  ///< Its id.
  std::string method;  ///< Empty for the value that stands for the visit, or where none is known.
  std::string index;
  double value = 0;
  bool operator==(const PastValue&) const = default;
};

/// Results that another system or device gave, of one person on one day.
struct PastVisit {
  std::string id;
  Date day;
  Facts facts;  ///< Whom it names, that day's height and so on, and its source in `typed_from`.
  std::vector<PastValue> values;
  std::string pdf;
  bool has_pdf = false;
  /// The report's own id, if it has one. Of two with one id, the one that was `issued` later
  /// stands, and one without values withdraws the others.
  std::string origin;
  std::string issued;

  /// With each method's volumes where there is no plain value, from the method that finds most.
  Values values_in(std::string_view stage) const;
  /// Of those volumes.
  std::string method_in(std::string_view stage) const;
  std::vector<std::string> stages() const;
};

std::string readings_text(const std::vector<PastValue>& values);
std::vector<PastValue> parse_readings(std::string_view text);

/// Of one patient's visits, those that no later report replaces, oldest first. The rows of one day
/// are joined, unless they disagree.
std::vector<PastVisit> standing_visits(std::vector<PastVisit> visits);

/// Whether it depends on the method.
inline bool is_static_volume(std::string_view index) {
  return index == "TLC" || index == "FRC" || index == "RV" || index == "RV_TLC" ||
         index == "FRC_TLC";
}

}  // namespace pftlab
