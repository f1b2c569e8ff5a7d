// What every plugin must do, whatever it measures.

#include "tests/support/contract.hpp"
#include "modules/host/claims.hpp"
#include "modules/host/registry.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

/// Each further test makes the same checks in its own folder.
std::map<std::string, Recording> examples() {
  return {{"forced", Blow().as_flow()},
          {"slow", slow_manoeuvre(2.8, 1.3)},
          {"mvv", sine_ventilation(150, 1.5, 13)},
          {"helium", Dilution().recording()},
          {"plethysmography", BoxRun{.rate_Hz = 100}.recording()},
          {"single-breath", single_breath(6, 4.5)}};
}

}  // namespace

TEST_CASE("Every test measures its example under each of its standards, the same way twice") {
  CHECK(Registry::installed().problems().empty());
  for (const auto& [id, example] : examples()) check_contract(id, example);
}

TEST_CASE("Every test survives damaged recordings") {
  for (const auto& [id, example] : examples()) check_survives_damage(id, example);
}

TEST_CASE("A plugin that is broken or of another version is named and skipped") {
  const Scratch folder;
  folder.write("text.so", "not a library");
  const Registry registry(
      {folder.path(), build_folder() / "tests/plugins", build_folder() / "lib/pftlab/plugins"});
  REQUIRE(registry.problems().size() == 3);
  CHECK_THAT(text_of(registry.problems()[0]), Contains("text.so"));
  CHECK_THAT(text_of(registry.problems()[1]),
             Contains("other_interface.so") && Contains("interface 9999"));
  CHECK_THAT(text_of(registry.problems()[2]), Contains("throws.so") && Contains("licence"));
  CHECK(registry.tests().size() == Registry::installed().tests().size());
}

TEST_CASE("A second claim to an id is refused with both names, and takes nothing") {
  const auto offers = GENERATE(values<std::function<void(Plugin&)>>({
      [](Plugin& plugin) { plugin.indices = {{"shared"}}; },
      [](Plugin& plugin) { plugin.equations = {{"shared"}}; },
      [](Plugin& plugin) {
        plugin.statements = {{"shared", [](const StudyResults&) { return std::nullopt; }}};
      },
      [](Plugin& plugin) {
        plugin.inputs = {{input_named("shared"), "shared"}};
      },
      [](Plugin& plugin) {
        plugin.outputs = {{output_named("shared"), "shared"}};
      },
      [](Plugin& plugin) {
        plugin.cues = {{cue_named("shared"), "shared"}};
      },
      [](Plugin& plugin) {
        plugin.limits = {{.id = "shared", .output = output_named("pump"), .alarm = "On"}};
      },
  }));
  Claims claims;
  Plugin first;
  offers(first);
  claims.take(first, "first.so");
  Plugin second = first;
  second.indices.insert(second.indices.begin(), {"its_own"});
  CHECK_THROWS_WITH(claims.take(second, "second.so"),
                    Contains("shared is already offered by first.so"));
  CHECK_NOTHROW(claims.take({.indices = {{"its_own"}}}, "third.so"));
}

TEST_CASE("No plugin can redefine what pftlab has, and so none can lift a limit") {
  CHECK_THROWS_WITH(Claims().take({.indices = {{"fev1"}}}, ""), Contains("pftlab itself"));
  CHECK_THROWS_WITH(
      Claims().take({.inputs = {{.input = Input::o2, .name = "o2", .plausible = {-1e3, 1e3}}}}, ""),
      Contains("pftlab itself"));
  CHECK_THROWS_WITH(Claims().take({.outputs = {{Output::shutter, "harmless"}}}, ""),
                    Contains("output_named"));
}

TEST_CASE("The same plugin twice is refused by both its paths") {
  const Scratch folder;
  std::filesystem::copy(build_folder() / "lib/pftlab/plugins/helium.so", folder / "twin.so");
  const Registry registry({build_folder() / "lib/pftlab/plugins", folder.path()});
  REQUIRE(registry.problems().size() == 1);
  CHECK_THAT(text_of(registry.problems()[0]),
             Contains("twin.so") && Contains("the test helium") && Contains("plugins/helium.so"));
}

}  // namespace pftlab::testing
