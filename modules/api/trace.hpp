#pragma once

#include "models/study/plot.hpp"
#include "modules/api/procedure.hpp"

namespace pftlab {

/// What a trace has drawn since the screen last looked.
struct Pen {
  bool restarted = false;
  std::vector<Point> points;

  void to(Point point) { points.push_back(point); }
  void restart() { *this = {true}; }
};

/// A curve that is drawn while a procedure runs.
struct Trace {
  Plot frame;  ///< Its `least` widens as the curve needs.
  std::function<void(const Live&, const Step&, Pen&)> follow;
  double every_s = 0.005;
};

/// Nothing while there is nothing to show.
using TracedValue = std::function<std::optional<double>(const Live&, const Step&)>;

/// `value` against time, starting again at the left after `page_s`.
Trace sweep(std::string title, std::string y_label, Range y, double page_s, TracedValue value);

/// The volume from where the patient began to breathe, inspiration upward.
Trace breathing_sweep(double page_s);

}  // namespace pftlab
