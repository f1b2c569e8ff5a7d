#include "modules/host/claims.hpp"

#include <fmt/core.h>

#include "models/interpretation/draft_rules.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

using Claim = std::pair<std::string, std::string>;

constexpr const char* kCommonChecks =
    "flow ambient syringe leak mouth-pressure flow-linearity thermometers gas-analysers "
    "biological-control syringe-leak volume-linearity time-base o2-analyser co2-analyser bell "
    "barometer spirometry-control apparatus";

std::vector<Claim> claims_of(const Plugin& plugin) {
  std::vector<Claim> claims;
  const auto add = [&](const char* kind, const auto& offers, auto id) {
    for (const auto& offer : offers) claims.emplace_back(kind, std::invoke(id, offer));
  };
  add("test", plugin.tests, [](const auto& test) { return test->info().id; });
  add("index", plugin.indices, &IndexInfo::id);
  add("equations", plugin.equations, &EquationSet::id);
  add("statement", plugin.statements, &StatementRule::id);
  add("input", plugin.inputs, &InputInfo::name);
  add("output", plugin.outputs, &OutputInfo::name);
  add("cue", plugin.cues, &CueInfo::name);
  add("limit", plugin.limits, &Limit::id);
  add("check", plugin.checks, &Check::id);
  add("kind of board", plugin.backends, &Backend::kind);
  add("agent", plugin.dosings, [](const auto& dosing) { return dosing->agent(); });
  add("instrument", plugin.instruments, &virtual_lab::InstrumentInfo::id);
  for (const virtual_lab::InstrumentInfo& instrument : plugin.instruments) {
    add("mistake", instrument.mistakes, std::identity());
    add("fault", instrument.faults, std::identity());
  }
  return claims;
}

void require(bool condition, std::string_view what, std::string_view id) {
  if (!condition) throw Failure(fmt::format(fmt::runtime(what), id));
}

void require_sound_signals(const Plugin& plugin) {
  const auto fits = [](auto member) { return static_cast<std::size_t>(member) < kMostSignals; };
  Inputs own_inputs;
  Outputs own_outputs;
  for (const InputInfo& info : plugin.inputs) {
    require(info.input == input_named(info.name), "its input {} is not from input_named",
            info.name);
    require(fits(info.input), "there is no room for its input {}", info.name);
    own_inputs.set(info.input);
  }
  for (const OutputInfo& info : plugin.outputs) {
    require(info.output == output_named(info.name), "its output {} is not from output_named",
            info.name);
    require(fits(info.output), "there is no room for its output {}", info.name);
    own_outputs.set(info.output);
  }
  for (const CueInfo& info : plugin.cues)
    require(info.cue == cue_named(info.name), "its cue {} is not from cue_named", info.name);
  for (const Limit& limit : plugin.limits)
    require((limit.input || limit.output) && !limit.alarm.empty(),
            "its limit {} needs an input or an output, and an alarm", limit.id);
  for (const virtual_lab::InstrumentInfo& instrument : plugin.instruments) {
    const bool reads_its_own = std::ranges::all_of(
        instrument.sensors, [&](const auto& sensor) { return own_inputs.has(sensor.first); });
    require(instrument.make && reads_its_own && own_outputs.has_all(instrument.outputs),
            "its instrument {} needs `make`, and may have only the plugin's own signals",
            instrument.id);
  }
}

void require_sound(const Plugin& plugin) {
  for (const auto& test : plugin.tests)
    require(test && !test->info().id.empty() && !test->info().standards.empty(),
            "it offers a test without an id or a standard", "");
  for (const auto& dosing : plugin.dosings)
    require(dosing != nullptr, "it offers an empty dosing", "");
  for (const StatementRule& rule : plugin.statements)
    require(rule.make != nullptr, "its statement {} needs `make`", rule.id);
  for (const Check& check : plugin.checks)
    require(check.control ? check.procedure == nullptr
                          : check.procedure != nullptr && check.judge != nullptr,
            "its check {} needs a procedure and a judge, or else a control", check.id);
  for (const Backend& backend : plugin.backends)
    require(backend.find != nullptr && backend.layout != nullptr && backend.open != nullptr,
            "its back end {} needs `find`, `layout` and `open`", backend.kind);
  require_sound_signals(plugin);
}

}  // namespace

Claims::Claims() {
  const auto reserve = [&](const char* kind, std::string_view id) {
    owners_[{kind, folded(id)}] = "pftlab itself";
  };
  for (const IndexInfo& index : common_indices()) {
    for (const std::string_view name : {index.id, index.label, index.alias}) reserve("index", name);
  }
  for (const InputInfo& input : all_inputs()) reserve("input", input.name);
  for (const OutputInfo& output : all_outputs()) reserve("output", output.name);
  for (const CueInfo& cue : common_cues()) reserve("cue", cue.name);
  reserve("kind of board", kUsualKind);
  for (const std::string& id : References::ids()) reserve("equations", id);
  for (const DraftRule& one : draft_rules()) reserve("statement", one.id);
  for (const std::string& id : split(kCommonChecks, " ")) reserve("check", id);
}

void Claims::take(const Plugin& plugin, const std::string& owner) {
  require_sound(plugin);
  auto with_plugin = owners_;
  for (const auto& [kind, id] : claims_of(plugin)) {
    require(!folded(id).empty(), "it offers a {} without an id", kind);
    const auto [holder, is_new] = with_plugin.try_emplace({kind, folded(id)}, owner);
    if (!is_new)
      throw Failure(phrase("the {} {} is already offered by {}", kind, id, holder->second));
  }
  owners_ = std::move(with_plugin);
}

}  // namespace pftlab
