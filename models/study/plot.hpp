#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/signal/range.hpp"
#include "models/signal/signal.hpp"
#include "models/words/phrase.hpp"

namespace pftlab {

struct Point {
  double x = 0;
  double y = 0;
};

struct Extent {
  Range x;
  Range y;
};

struct Series {
  /// Told apart by weight and dashes, so that a plot reads in black and white. The points of a
  /// `band` are its outline.
  enum class Style { main, post, other, guide, range, earlier, band };
  Phrase label;
  Style style = Style::main;
  std::vector<Point> points;
  bool is_level = false;  ///< Its one point's y is drawn across the plot, however wide that grows.
};

/// A labelled spot on a curve, such as a cough.
struct Marker {
  Point at;
  Phrase label;
};

/// A place on a trial's x axis that a reader may move, such as the start of a sample. Where they
/// leave it, in the axis's unit, becomes the value of the recording's `key`.
struct Handle {
  std::string id;
  Phrase label;
  std::string key;
  double x = 0;
  Range allowed;
};

/// A figure as data. Plugins make them; one renderer draws them.
struct Plot {
  /// The first two have their scales set by the standards.
  enum class Kind { flow_volume, volume_time, free };
  Kind kind = Kind::free;
  Phrase title;
  Phrase x_label;
  Phrase y_label;
  std::vector<Series> series;
  std::vector<Marker> markers;
  bool summary = false;                 ///< Stands for the whole test, not for one trial.
  std::optional<std::size_t> trial;     ///< The one that it shows, from 0.
  std::optional<double> time_origin_s;  ///< Where x is time: its 0, from the first sample.
  std::optional<Extent> least;          ///< Shown, however little the series fill.
  bool x_falls = false;                 ///< The points' x are negated, so that it falls rightward.
  std::vector<Handle> handles;
  bool y_log = false;  ///< Each power of ten takes the same room. Nothing under `least` is shown.
  bool x_log = false;  ///< Likewise. Every x is then above 0.
};

/// The label of an axis that a report may give in cmH2O instead.
inline Phrase in_kPa(const Phrase& pressure) {
  return phrase("{} ({})", pressure, std::string_view("kPa"));
}

/// `signal` against time, thinned to a count that still draws smoothly.
std::vector<Point> time_points(const Signal& signal, double from_s, double to_s);

/// `y` against `x`, likewise.
std::vector<Point> loop_points(const Signal& x, const Signal& y, double from_s, double to_s);

/// Marks the point of the first series that lies nearest to `x`.
void mark_at(Plot& plot, double x, Phrase label);

std::vector<Point> shifted(std::vector<Point> points, Point origin);

}  // namespace pftlab
