#include "apps/gui/drawing/figures.hpp"

#include "apps/gui/core/translation.hpp"

namespace pftlab {
namespace {

/// By more than is needed, so that the axes seldom jump.
bool widen(Range& range, double value) {
  if (range.holds(value)) return false;
  const double spare = 0.2 * (range.to - range.from);
  (value < range.from ? range.from : range.to) = value + (value < range.from ? -spare : spare);
  return true;
}

}  // namespace

void Figures::set(std::vector<Plot> plots) {
  figures_.clear();
  for (Plot& plot : plots) {
    figures_.push_back({std::move(plot)});
  }
  emit replaced();
}

void Figures::set_frames(const std::vector<Trace>& traces) {
  std::vector<Plot> frames(traces.size());
  std::ranges::transform(traces, frames.begin(), &Trace::frame);
  set(std::move(frames));
}

void Figures::set_background(int index, Plot plot) {
  figures_.at(index).plot = std::move(plot);
  emit redrawn(index);
}

void Figures::draw(const std::vector<Pen>& pens) {
  for (int k = 0; k < count() && std::cmp_less(k, pens.size()); ++k) {
    auto& [plot, trace] = figures_[k];
    bool stale = pens[k].restarted;
    if (stale) trace.clear();
    for (const Point& point : pens[k].points) {
      if (!plot.least) plot.least = {{point.x, point.x + 1}, {point.y, point.y + 1}};
      stale = widen(plot.least->x, point.x) || stale;
      stale = widen(plot.least->y, point.y) || stale;
      trace.push_back(point);
    }
    if (stale)
      emit redrawn(k);
    else if (!pens[k].points.empty())
      emit extended(k);
  }
}

const Figures::Figure* Figures::at(int index) const {
  return index >= 0 && index < count() ? &figures_[index] : nullptr;
}

}  // namespace pftlab
