#include "modules/api/plugin.hpp"

#include <algorithm>

#include "modules/api/spirogram.hpp"

namespace {

using namespace pftlab;

/// The litres breathed out in a minute.
class MinuteVentilation : public Test {
 public:
  const TestInfo& info() const override {
    static const TestInfo info{.id = "minute-ventilation",
                               .title = "Minute ventilation",
                               .role = TestInfo::Role::ventilation,
                               .channels = {{"flow_L_s", "volume_L"}},
                               .standards = {{"own", "The lab's own method"}},
                               .main_indices = {"VE"}};
    return info;
  }

  std::vector<Trial> analyse(const Recording& recording,
                             const Request& /*request*/) const override {
    const Signal flow = read_spirogram(recording).flow;
    double sum = 0;
    for (const double sample : flow.samples) sum += std::max(0.0, sample);
    Trial trial;
    trial.values.set("VE", 60 * sum / flow.size());
    return {trial};
  }

  void summarise(TestResult& result, std::span<const Recording> /*recordings*/,
                 const Request& /*request*/) const override {
    result.values = result.trials.back().values;
  }

  std::vector<Plot> plots(const TestResult& /*result*/,
                          std::span<const Recording> /*recordings*/) const override {
    return {};
  }
};

}  // namespace

int pftlab_plugin_interface() { return kPluginInterface; }

void pftlab_plugin_offer(Plugin& plugin) {
  plugin.tests.push_back(std::make_shared<MinuteVentilation>());
}
