#include "modules/plethysmography/box_test.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/signal/statistics.hpp"
#include "modules/plethysmography/box_procedure.hpp"
#include "modules/plethysmography/box_traces.hpp"
#include "modules/plethysmography/box_trial.hpp"
#include "modules/plethysmography/facts.hpp"
#include "modules/toolkit/moved_level.hpp"
#include "modules/toolkit/static_volumes.hpp"

namespace pftlab::plethysmography {
namespace {

std::vector<Point> in_millilitres(std::vector<Point> points) {
  for (Point& point : points) point.x *= 1000;
  return points;
}

/// Through the middle of the fitted pants, and a little beyond them.
std::vector<Point> line_through(const BoxTrial& box, double slope_L_per_kPa) {
  std::vector<double> shifts_L;
  std::vector<double> pressures_kPa;
  for (const Pant& pant : box.panting.pants) {
    if (!pant.fitted) continue;
    for (const Point& point : pant.loop) {
      shifts_L.push_back(point.x);
      pressures_kPa.push_back(point.y);
    }
  }
  if (shifts_L.empty()) return {};
  const double reach_kPa = 0.7 * spread(pressures_kPa);
  const auto at = [&](double kPa) {
    return Point{mean(shifts_L) - slope_L_per_kPa * kPa, mean(pressures_kPa) + kPa};
  };
  return {at(-reach_kPa), at(reach_kPa)};
}

Plot shutter_loops(const BoxTrial& box, std::size_t number) {
  Plot plot{Plot::Kind::free, phrase("Shutter {}", number),
            box.shift_in_litres ? "Shift volume (mL)" : "Box pressure (Pa)",
            in_kPa("Mouth pressure")};
  for (const Pant& pant : box.panting.pants) {
    plot.series.push_back({pant.fitted ? "" : "Left out",
                           pant.fitted ? Series::Style::main : Series::Style::other,
                           in_millilitres(pant.loop)});
  }
  if (const auto slope = box.trial.marks.find("line_L_per_kPa"))
    plot.series.push_back({"", Series::Style::post, in_millilitres(line_through(box, *slope))});
  return plot;
}

/// Resistance needs no shutter, so every trial counts that the operator has not set aside.
void add_resistances(TestResult& result) {
  std::vector<const Trial*> pool;
  for (const Trial& trial : result.trials) {
    const bool set_aside = std::ranges::any_of(trial.verdicts, [](const Verdict& verdict) {
      return verdict.index == "FRC" && verdict.overrule && verdict.status() == Status::rejected;
    });
    if (trial.values.has("sRaw") && !set_aside) pool.push_back(&trial);
  }
  if (pool.empty()) return;
  for (const char* index : {"sRaw", "sRtot", "sR0.5"}) {
    if (const auto values = values_of(pool, index); !values.empty())
      result.values.set(index, median(values));
  }
  derive_resistances(result.values, mean(values_of(pool, "VT")));
  if (result.values.has("Raw")) result.notes.emplace_back("Raw is sRaw / (FRC + VT/2).");
}

class BoxTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording, const Request& request) const override {
    std::vector<Trial> trials;
    for (BoxTrial& box : analyse_box(recording, request)) trials.push_back(std::move(box.trial));
    for (Trial& trial : trials)
      trial.marks.set("obstruction", request.context.obstruction.value_or(false) ? 1 : 0);
    return trials;
  }

  void summarise(TestResult& result, std::span<const Recording> /*recordings*/,
                 const Request& request) const override {
    const auto chosen =
        summarise_static_volumes(result, VolumeMethod::plethysmography, request.context);
    if (const auto volumes = values_of(chosen, "TGV"); !volumes.empty())
      result.values.set("TGV", mean(volumes));
    add_resistances(result);
    if (std::ranges::any_of(result.trials, [](const Trial& trial) {
          return trial.finding("no_box_gain") != nullptr;
        })) {
      result.withhold({"TGV", "sRaw", "Raw"},
                      phrase("TGV and resistance: the box's gain{} is missing.",
                             Phrase(" (box_gain_L_per_kPa)").as_aside()));
    }
    if (!request.context.obstruction)
      result.notes.emplace_back(
          "Whether there is obstruction is not known, so its slower limit for panting was not "
          "applied.");
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& context) const override {
    return box_procedure(device, context);
  }

  std::vector<Trace> traces(const StudyContext& /*context*/) const override { return box_traces(); }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    std::vector<Plot> plots;
    const bool obstructed =
        !result.trials.empty() && result.trials.front().marks.find("obstruction") == 1;
    std::size_t number = 0;
    for (const Recording& recording : recordings) {
      for (const BoxTrial& box :
           analyse_box(recording, {result.standard, {.obstruction = obstructed}})) {
        const std::size_t first = plots.size();
        plots.push_back({Plot::Kind::free,
                         phrase("Breathing {}", ++number),
                         "Time (s)",
                         "Above the resting level (L)",
                         {{.points = box.spirogram}}});
        if (!box.panting.pants.empty()) plots.push_back(shutter_loops(box, number));
        if (box.resistance)
          plots.push_back({Plot::Kind::free,
                           phrase("Resistance {}", number),
                           "Shift volume (mL)",
                           "Inspiratory flow (L/s)",
                           {{"", Series::Style::other, in_millilitres(box.resistance->loops)}}});
        plots[first].time_origin_s = 0;
        if (const auto at_s = box.trial.marks.find("rested_until_s"))
          plots[first].handles = {resting_handle(
              *at_s, {box.spirogram.front().x, box.trial.marks.at("shutter_closed_s")})};
        for (Plot& plot : std::span(plots).subspan(first)) plot.trial = number - 1;
      }
    }
    return plots;
  }

 private:
  static SectionInfo section() {
    SectionInfo made = volume_section("plethysmography", "Body plethysmography", kVolumesPlace);
    made.rows.insert(made.rows.end(), {{"sRaw"}, {"Raw"}});
    made.exported.insert(made.exported.end(), {"sRaw", "Raw", "sGaw"});
    return made;
  }

  TestInfo info_{
      .id = "plethysmography",
      .title = "Body plethysmography",
      .role = TestInfo::Role::volumes,
      .method = VolumeMethod::plethysmography,
      .channels = {{"flow_L_s", "volume_L"}, {"mouth_kPa"}, {"box_kPa", "box_flow_L_s", "box_L"}},
      .standards = static_volume_standards(),
      .main_indices = {"TGV", "FRC", "TLC", "RV", "VC", "sRaw", "pant_frequency", "TGV_r2"},
      .facts = fact::all(),
      .short_title = "Body box",
      .panel = "plethysmography/BoxPanel.qml",
      .section = section(),
      .naming = {"box",
                 {{"FRC", "19846-5"}, {"TLC", "19859-8"}},
                 "plethysmography plethysmographie pletismografia plethysmo pleth bodybox body"},
      .screen_indices = {"FRC", "TLC", "RV", "RV_TLC", "VC", "Raw", "sGaw", "pant_frequency"}};
};

}  // namespace

std::shared_ptr<const Test> box_test() { return std::make_shared<BoxTest>(); }

}  // namespace pftlab::plethysmography
