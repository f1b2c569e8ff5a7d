#include <map>

#include "models/interpretation/wording.hpp"
#include "models/physiology/gas_volume.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {
namespace {

template <typename A, typename B>
concept Addable = requires(A a, B b) { a + b; };

}  // namespace

TEST_CASE("A phrase is translated by its source, and its values are not") {
  const std::map<std::string, std::string> german{
      {"{} falls by {:.1f} L in {}", "in {2} fällt {0} um {1} L"},
      {"the box", "der Kabine"},
      {"FVC", "never"}};
  const auto translate = [&](const std::string& source) {
    return german.contains(source) ? german.at(source) : source;
  };
  const Phrase words =
      phrase("{} falls by {:.1f} L in {}", std::string("FVC"), 0.26, Phrase("the box"));
  CHECK(words.text() == "FVC falls by 0.3 L in the box");
  CHECK(words.text({translate}) == "in der Kabine fällt FVC um 0.3 L");
  CHECK(sentence_of(words).text({translate}) == "In der Kabine fällt FVC um 0.3 L.");
  CHECK(phrase("A reason: {}", "{0} {} }{").text() == "A reason: {0} {} }{");
}

TEST_CASE("Gas volumes at different conditions meet only through a conversion") {
  STATIC_REQUIRE(Addable<BodyVolume, BodyVolume>);
  STATIC_REQUIRE_FALSE(Addable<BodyVolume, AmbientVolume>);
  STATIC_REQUIRE_FALSE(Addable<SaturatedVolume, double>);
  // ECSC 1993, 3.3: saturated gas at 20 °C and sea level swells by 1.102.
  const BodyVolume in_lungs = saturated_to_body(20, 101.3)(SaturatedVolume{1});
  CHECK(in_lungs.litres == near(1.102, 0.001));
  CHECK(body_to_standard(101.3)(BodyVolume{1}).litres == near(0.826, 0.001));
}

}  // namespace pftlab::testing
