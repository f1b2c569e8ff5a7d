#include "modules/helium/helium_test.hpp"

#include <fmt/core.h>

#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/helium/facts.hpp"
#include "modules/helium/helium_procedure.hpp"
#include "modules/helium/helium_trial.hpp"
#include "modules/helium/rebreathing.hpp"
#include "modules/helium/signals.hpp"
#include "modules/helium/switch_in.hpp"
#include "modules/helium/typed_readings.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/static_volumes.hpp"
#include "modules/toolkit/whole_lung.hpp"

namespace pftlab::helium {
namespace {

constexpr double kWaitPerMinuteOfTest = 2;  // ERS/ATS 2023; unconfirmed

/// The whole of the rebreathing stays in view, since its drift is what matters.
Trace rebreathing_trace(Input input, std::string title, std::string y_label, Range y) {
  constexpr double kFirstShown_s = 180;
  // The circuit's preparation is drawn too, until the patient is switched in.
  auto follow = [input, from_s = std::optional<double>(), has_begun = false](
                    const Live& live, const Step& step, Pen& pen) mutable {
    const bool is_on = step.outputs.has(Output::tap);
    if ((has_begun && !is_on) || (!live.device.inputs.has(input) && !live.entered[input])) return;
    if (!from_s || (!has_begun && (is_on || live.time_s - *from_s > kFirstShown_s))) {
      from_s = live.time_s;
      pen.restart();
    }
    has_begun = is_on;
    pen.to({live.time_s - *from_s, live.mean(input, input == meter_input() ? 0.1 : 0.01)});
  };
  return {{.title = std::move(title),
           .x_label = "Time on the circuit (s)",
           .y_label = std::move(y_label),
           .least = Extent{{0, kFirstShown_s}, y}},
          follow,
          input == meter_input() ? 0.5 : 0.01};
}

class HeliumTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording, const Request& request) const override {
    require_per_cent(recording, "helium_pct", fact::kAfterAir);
    return {analyse_dilution(recording, request.context.obstruction)};
  }

  void summarise(TestResult& result, std::span<const Recording> recordings,
                 const Request& request) const override {
    const auto chosen = summarise_static_volumes(result, VolumeMethod::dilution, request.context);
    for (const char* index : {"equilibration_time", "VO2"}) {
      if (const auto values = values_of(chosen, index); !values.empty())
        result.values.set(index, mean(values));
    }
    if (!chosen.empty() && !result.values.has("VO2"))
      result.notes.emplace_back(
          "The oxygen supplied was not recorded (oxygen_L), so there is no O2 uptake.");
    const auto lasted_s =
        result.trials.empty() ? std::nullopt : result.trials.back().marks.find("rebreathing_s");
    if (lasted_s) {
      const double factor =
          recordings.back().number(fact::kWaitFactor).value_or(kWaitPerMinuteOfTest);
      result.next.wait_s = factor * *lasted_s;
      if (result.next.action == NextStep::Action::another)
        result.next.advice =
            in_turn({result.next.advice, phrase("First wait {:.0f} min for the helium to wash out.",
                                                std::ceil(result.next.wait_s / 60))});
    }
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& context) const override {
    return helium_procedure(device, context);
  }

  std::vector<Trace> traces(const StudyContext& /*context*/) const override {
    return {rebreathing_trace(meter_input(), "Helium", "Helium (%)", {5, 10}),
            rebreathing_trace(Input::volume, "Spirometer", "Volume (L)", {3, 5})};
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    std::vector<Plot> plots;
    for (std::size_t k = 0; k < result.trials.size(); ++k) {
      const Recording& recording = recordings[result.trials[k].recording];
      if (!recording.has("volume_L"))
        plots.push_back({.kind = Plot::Kind::free,
                         .title = phrase("Helium {}", k + 1),
                         .x_label = "Time (s)",
                         .y_label = "Helium (%)",
                         .series = {{.points = time_points(meter_readings(recording), 0, 1e4)}},
                         .trial = k});
      const auto run = recording.has("volume_L") ? read_rebreathing(recording) : std::nullopt;
      if (!run) continue;
      const double from_s = std::max(0.0, run->switch_in_s - 10);
      const double to_s = run->bell.duration_s();
      const auto since_switch_in = [&](const Signal& signal) {
        return shifted(time_points(signal, from_s, to_s), {run->switch_in_s, 0});
      };
      const double read_s = run->reading_s - run->switch_in_s;
      plots.push_back({Plot::Kind::free,
                       phrase("Helium {}", k + 1),
                       "Time on the circuit (s)",
                       "Helium (%)",
                       {{.points = since_switch_in(smoothed(run->helium, 1))}},
                       {{{read_s, run->helium.at(run->reading_s)}, "read"}}});
      plots.back().trial = k;
      Plot bell{Plot::Kind::free,
                phrase("Spirometer {}", k + 1),
                "Time on the circuit (s)",
                "Volume (L)",
                {{"", Series::Style::other, since_switch_in(run->bell)}}};
      if (run->level) {
        const Line& trend = run->level->trend;
        const double first_s = 2 * trend.mean_x - run->reading_s;
        bell.series.push_back({"Resting level", Series::Style::guide,
                               shifted({{first_s, trend.at(first_s)}, {to_s, trend.at(to_s)}},
                                       {run->switch_in_s, 0})});
      }
      bell.trial = k;
      bell.handles = {
          {"switch_in", "Switch-in", fact::kSwitchInShift.name(), 0, fact::kSwitchInShift.range}};
      bell.time_origin_s = run->switch_in_s;
      plots.push_back(std::move(bell));
    }
    return plots;
  }

 private:
  static SectionInfo section() {
    SectionInfo made = volume_section("helium", "Helium dilution", kVolumesPlace + 10);
    add_whole_lung_rows(made);
    made.rows.push_back({.index = "trapped_gas", .from_all_tests = true});
    return made;
  }

  TestInfo info_{
      .id = "helium",
      .title = "Helium dilution",
      .role = TestInfo::Role::volumes,
      .method = VolumeMethod::dilution,
      .channels = {{"volume_L", "helium_pct"}},
      .standards = static_volume_standards(),
      .main_indices = {"FRC", "TLC", "RV", "VC", "IC", "ERV", "equilibration_time"},
      .facts = fact::all(),
      .short_title = "Helium",
      .panel = "helium/HeliumPanel.qml",
      .section = section(),
      .naming = {"helium", {{"FRC", "19844-0"}, {"TLC", "19857-2"}}, "helio dilution he"},
      .recognised_by = "helium_after_air_pct",
      .screen_indices = {"FRC", "TLC", "RV", "RV_TLC", "VC", "IC", "ERV"}};
};

}  // namespace

std::shared_ptr<const Test> helium_test() { return std::make_shared<HeliumTest>(); }

}  // namespace pftlab::helium
