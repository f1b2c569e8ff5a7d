#include "daq/recording/formats/column_names.hpp"

#include "daq/recording/recording.hpp"
#include "daq/recording/signals.hpp"
#include "models/physiology/gas.hpp"
#include "models/signal/growing_list.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct Unit {
  std::string_view name;
  double scale = 1;
};

struct Quantity {
  std::string_view channel;
  std::vector<std::string_view> names;
  std::vector<Unit> units;
};

const std::vector<Unit> kPressures{
    {"kpa"}, {"pa", 0.001}, {"hpa", 0.1}, {"mbar", 0.1}, {"cmh2o", 1 / kCmH2OPerKPa}};
const std::vector<Unit> kShares{{"pct"}, {"percent"}, {""}};

const std::vector<Quantity>& quantities() {
  static const std::vector<Quantity> known{
      {kTimeColumn, {"time", "t"}, {{"s"}, {"sec"}, {"seconds"}, {""}, {"ms", 0.001}}},
      {kTrialColumn, {"trial", "id", "blow"}, {{""}}},
      {"flow_L_s", {"flow"}, {{"ls"}, {"lsec"}, {"lps"}, {""}, {"mls", 0.001}, {"lmin", 1.0 / 60}}},
      {"flow_V", {"flow"}, {{"v"}, {"mv", 0.001}}},
      {"volume_L", {"volume", "vol"}, {{"l"}, {""}, {"ml", 0.001}}},
      {"mouth_kPa", {"mouth", "mouthpressure"}, kPressures},

      {"o2_pct", {"o2"}, kShares},
      {"co2_pct", {"co2"}, kShares},
      {"n2_pct", {"n2", "nitrogen"}, kShares},
      {"shutter", {"shutter"}, {{""}}},
      {"tap", {"tap"}, {{""}}},
  };
  return known;
}

}  // namespace

std::optional<ColumnUse> known_column(std::string_view header) {
  const std::string wanted = folded(header);
  for (const Quantity& quantity : quantities()) {
    for (const std::string_view name : quantity.names) {
      if (!wanted.starts_with(name)) continue;
      for (const Unit& unit : quantity.units) {
        if (std::string_view(wanted).substr(name.size()) == unit.name)
          return ColumnUse{std::string(header), std::string(quantity.channel), unit.scale};
      }
    }
  }
  for (const InputInfo& added : known_inputs().subspan(kInputCount)) {
    if (same_name(added.channel, header))
      return ColumnUse{std::string(header), std::string(added.channel)};
    for (const std::string& name : split(added.spellings, " ")) {
      for (const Unit& unit : added.unit == "%" ? kShares : kPressures) {
        if (wanted == name + std::string(unit.name))
          return ColumnUse{std::string(header), std::string(added.channel), unit.scale};
      }
    }
  }
  return std::nullopt;
}

namespace {

GrowingList<std::string>& further_channels() {
  static GrowingList<std::string> list(
      std::vector<std::string>{"typed", "step", "oxygen_L", "box_L", "box_flow_L_s"});
  return list;
}

}  // namespace

void declare_channel(const std::string& name) { further_channels().add(name, std::identity()); }

bool is_declared_channel(std::string_view name) {
  const auto is_it = [&](std::string_view known) { return same_name(known, name); };
  return name.starts_with(kTallyChannel) || known_column(name) ||
         std::ranges::any_of(further_channels().items(), is_it) ||
         std::ranges::any_of(known_inputs(), is_it, &InputInfo::channel) ||
         std::ranges::any_of(known_outputs(), is_it, &OutputInfo::name);
}

}  // namespace pftlab
