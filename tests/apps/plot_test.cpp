#include <QPainter>

#include "apps/services/report/document.hpp"
#include "apps/services/report/plot/curves.hpp"
#include "apps/services/report/plot/plot_layout.hpp"
#include "apps/services/report/plot/plot_painter.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {

TEST_CASE("A plot keeps the standards' aspect ratios in any room") {
  start_headless_qt();
  const QRectF room({}, GENERATE(QSize(400, 900), QSize(1200, 400), QSize(600, 600)));
  const PlotStyle style{sans_font(12)};
  const PlotLayout loop =
      lay_out(room, {.kind = Plot::Kind::flow_volume, .least = Extent{{0, 15}, {0, 8}}}, style);
  CHECK(loop.y.per_unit / loop.x.per_unit == near(0.5, 1e-9));
  const PlotLayout on_paper =
      lay_out(room, {.kind = Plot::Kind::volume_time, .least = Extent{{0, 6}, {0, 4}}}, style, 40);
  CHECK(on_paper.y.per_unit == on_paper.x.per_unit);
}

TEST_CASE("A long blow has an even time axis, and a child's blow fills its frame") {
  start_headless_qt();
  const auto per_litre = GENERATE(std::optional<double>(), std::optional<double>(40));
  const PlotLayout blow =
      lay_out({0, 0, 400, 400}, {.kind = Plot::Kind::volume_time, .least = Extent{{0, 13}, {0, 3}}},
              {sans_font(12)}, per_litre);
  CHECK(blow.x.distance(13) - blow.x.distance(12) ==
        near(blow.x.distance(1) - blow.x.distance(0), 1e-9));
  CHECK(blow.x.distance(13) <= blow.frame.width() + 1e-6);

  const PlotLayout child = lay_out(
      {0, 0, 400, 400}, {.kind = Plot::Kind::volume_time, .least = Extent{{0, 6}, {0, 1.3}}},
      {sans_font(12)});
  CHECK(child.y.distance(1.3) > 0.8 * child.frame.height());
}

TEST_CASE("A label takes the first place that no curve crosses") {
  Curves curves;
  curves.add(QPolygonF(QList<QPointF>{{0, 5}, {100, 5}}));
  const std::array places{QRectF(10, 0, 20, 10), QRectF(10, 20, 20, 10)};
  CHECK(curves.clearest(places, {0, 0, 100, 100}, {}) == places[1]);
  CHECK(curves.clearest(places, {0, 0, 100, 100}, std::span(places).last(1)) == places[0]);
}

}  // namespace pftlab::testing
