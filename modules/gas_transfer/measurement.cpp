#include "modules/gas_transfer/measurement.hpp"
#include <cmath>
#include "modules/gas_transfer/facts.hpp"
#include "modules/gas_transfer/rapid_analysis.hpp"
#include "modules/gas_transfer/settings.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::gas_transfer {
namespace {

double airways_L(const Recording& recording) {
  constexpr double kObeseBmi = 30;
  const double weight_kg = recording.required(fact::kWeight.within({2, 400}));
  const auto height_cm = recording.number(fact::kHeight);
  // Fat adds no airways, so the standard goes by height in the obese.
  if (height_cm > 100 && weight_kg / std::pow(*height_cm / 100, 2) >= kObeseBmi)
    return *height_cm * *height_cm / 189.4 / 1000;
  return TransferSettings::of(recording).airways_L_per_kg * weight_kg;
}

Measurement measure_bag(const Recording& recording) {
  Measurement found{.breath =
                        find_held_breath(recording, read_spirogram(recording).volume, nullptr)};
  if (!found.breath) return found;
  found.outcome = Measurement::Outcome::no_sample;
  if (recording.text(fact::kInterrupted) && !recording.text(fact::kTracerSample)) return found;
  const auto share = [&](const fact::Gas& gas) {
    const double zero_pct = recording.number(gas.zero).value_or(0);
    return (recording.required(gas.sample) - zero_pct) /
           (recording.required(gas.inspired) - zero_pct);
  };
  // Taking the CO2 out of the sample concentrates what is left.
  const double kept = 1 - recording.number(fact::kCo2Absorbed).value_or(0) / 100;
  found.sample = {kept * share(fact::kTracer), kept * share(fact::kCo)};
  found.dead_space_L = recording.required(fact::kDeadSpace) + airways_L(recording);

  const Range usual = bag_window_L(found.breath->inspired_L());
  const double discard_L = recording.number(fact::kBagDiscard).value_or(usual.from);
  const double sample_L = recording.number(fact::kBagSample).value_or(usual.to - usual.from);
  found.window_L = {discard_L, std::min(discard_L + sample_L, found.breath->expired_L())};
  found.window_was_adapted = usual.from < bag_window_L(10).from;
  if (found.window_L.to - found.window_L.from < kSmallestSample_L - 1e-6) return found;
  found.outcome =
      found.sample.tracer > 0.02 ? Measurement::Outcome::measured : Measurement::Outcome::no_gas;
  found.alveolar_L = (found.breath->inspired_L() - found.dead_space_L) / found.sample.tracer;
  return found;
}

}  // namespace

Range bag_window_L(double inspired_L) {
  const double discard_L = inspired_L >= 2 ? 0.75 : std::clamp(0.6 * inspired_L, 0.4, 0.55);
  return {discard_L, discard_L + std::clamp(0.8 * inspired_L - discard_L, kSmallestSample_L, 0.5)};
}

Measurement measure(const Recording& recording, Trial& trial) {
  if (recording.has("co_pct") || recording.has("tracer_pct"))
    return measure_rapidly(
        recording, {recording.number(fact::kTracerInspired), recording.number(fact::kCoInspired)},
        trial);
  if (!recording.text(fact::kCoSample) && !recording.text(fact::kInterrupted))
    throw recording.error(
        "the columns co_pct and tracer_pct are missing; for a sample bag, give the keys "
        "co_sample_pct and tracer_sample_pct");
  return measure_bag(recording);
}

}  // namespace pftlab::gas_transfer
