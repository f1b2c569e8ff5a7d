#include "modules/gas_transfer/transfer_summary.hpp"
#include <algorithm>
#include "models/reference/references.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/catalogue.hpp"
#include "modules/gas_transfer/facts.hpp"
#include "modules/gas_transfer/grades.hpp"
#include "modules/gas_transfer/indices.hpp"
#include "modules/gas_transfer/margins.hpp"
#include "modules/gas_transfer/transfer_trial.hpp"
#include "modules/gas_transfer/typed_transfer.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::gas_transfer {
namespace {

using Pool = std::vector<const Trial*>;

constexpr double kRepeatable_mmol_min_kPa = 0.67;
constexpr double kWait_s = 240;
constexpr double kWaitInSevereObstruction_s = 600;
constexpr double kSevereRatio = 0.5;
constexpr Tolerance kVaFarOverTlc{0.75, 0.25};
constexpr double kNonSmokersCo_ppm = 10;
constexpr double kLeastShareOfPredictedRv = 0.5;  // Our own. Disease seldom takes it lower.

/// A recording's own key says that it is the largest. Otherwise these breaths count too.
std::optional<double> largest_vc_L(TestResult& result, const Recording& last,
                                   const StudyContext& context) {
  const auto stated_L = last.number(fact::kOtherVc);
  auto vc_L =
      std::max(stated_L ? stated_L : context.earlier.find("VC"), context.earlier.find("FVC"));
  if (!vc_L)
    result.remarks.emplace_back(
        "No VC is known from another test, so a shallow breath of test gas could pass unseen.");
  for (const Trial& trial : result.trials) {
    if (!stated_L && trial.status("TLCO") != Status::rejected)
      vc_L = std::max(vc_L, trial.values.find("VI"));
  }
  return vc_L;
}

/// The most trials that lie within the limit of each other, and of those the closest.
Pool largest_agreeing(Pool trials) {
  const auto tlco = [](const Trial* trial) { return trial->values.at("TLCO"); };
  std::ranges::sort(trials, {}, tlco);
  for (std::size_t count = trials.size(); count >= 2; --count) {
    const auto width = [&](std::size_t first) {
      return tlco(trials[first + count - 1]) - tlco(trials[first]);
    };
    std::size_t closest = 0;
    for (std::size_t first = 1; first + count <= trials.size(); ++first) {
      if (width(first) < width(closest)) closest = first;
    }
    const auto group = std::span(trials).subspan(closest, count);
    if (within_limit(width(closest), kRepeatable_mmol_min_kPa)) return {group.begin(), group.end()};
  }
  return {};
}

double grade_of(const Trial* trial) { return trial->marks.at("grade"); }

Pool best_graded(std::span<const Trial> trials) {
  Pool pool = best_available(trials, "TLCO");
  if (pool.empty() || pool.front()->status("TLCO") == Status::acceptable) return pool;
  const double best = grade_of(std::ranges::min(pool, {}, grade_of));
  std::erase_if(pool, [&](const Trial* trial) { return grade_of(trial) != best; });
  return pool;
}

void average(TestResult& result, const Pool& pool) {
  const auto mean_of = [&](const std::string& index) { return mean(values_of(pool, index)); };
  const double va_L = mean_of("VA");
  for (const std::string suffix : {"", "_unadjusted"})
    set_transfer(result.values, suffix, mean_of("TLCO" + suffix), mean_of("TLCO" + suffix) / va_L);
  for (const char* index : {"VA", "VI", "VI_VC", "transfer_hold", "TLC_sb", "exhaled_CO", "COHb"}) {
    if (values_of(pool, index).size() == pool.size()) result.values.set(index, mean_of(index));
  }
  result.grades["TLCO"] = static_cast<char>('A' + grade_of(std::ranges::max(pool, {}, grade_of)));
  result.best_trial = std::ranges::min(pool, {}, grade_of) - result.trials.data();
}

/// What ERS/ATS 2017 asks to be reported of the breaths.
Phrase of_the_breaths(const Values& values, const Pool& pool) {
  std::vector<Phrase> parts;
  if (const auto share = values.find("VI_VC")) parts.push_back(phrase("VI/VC {:.2f}", *share));
  if (const auto hold_s = values.find("transfer_hold"))
    parts.push_back(phrase("breath hold {:.1f} s", *hold_s));
  double dead_space_L = 0;
  for (const Trial* trial : pool)
    dead_space_L += trial->marks.find("dead_space_L").value_or(0) / pool.size();
  parts.push_back(phrase("dead space {:.2f} L", dead_space_L));
  if (const auto tlc_L = values.find("TLC_sb"))
    parts.push_back(phrase("single-breath TLC {:.2f} L", *tlc_L));
  if (const auto ppm = values.find("exhaled_CO"); ppm > kNonSmokersCo_ppm)
    parts.push_back(phrase("own CO {:.0f} ppm (COHb about {:.0f} %), which is taken off", *ppm,
                           values.at("COHb")));
  return sentence_of(in_turn(parts, ", "));
}

Phrase caution(const Pool& pool, const char* index) {
  if (pool.front()->status("TLCO") != Status::acceptable)
    return "No breath was acceptable, so the best graded is reported: read it with caution.";
  if (pool.size() == 1) return "Only one breath was acceptable: read it with caution.";
  return phrase(
      "The acceptable breaths differ by {}, which is not repeatable: read their mean with caution.",
      format_with_unit(index, spread(values_of(pool, index))));
}

Phrase pressure_words(const Values& values, const Recording& last,
                      const TransferSettings& settings) {
  const double by_pressure = values.at("TLCO") / values.at("TLCO_unadjusted");
  if (!settings.adjusts_for_pressure || (by_pressure == 1 && !last.text(fact::kPressure)))
    return "Not adjusted for pressure.";
  return phrase("Adjusted to sea level (× {:.3f}); “raw” is unadjusted.", by_pressure);
}

/// Adds the rows whose predictions allow for the blood, and says which it allowed for.
Phrase allow_for_blood(Values& values, const Subject& subject) {
  std::vector<Phrase> parts;
  const double by_hb = haemoglobin_factor(subject);
  const double by_cohb = carboxyhaemoglobin_factor(subject);
  std::vector<Phrase> blood;
  if (by_hb != 1) blood.push_back(phrase("Hb {:.1f} g/dL (× {:.3f})", *subject.hb_g_dL, by_hb));
  if (by_cohb != 1) blood.push_back(phrase("COHb {:.1f} % (× {:.3f})", *subject.cohb_pct, by_cohb));
  if (!blood.empty()) {
    set_transfer(values, "_Hb", values.find("TLCO"), values.find("KCO"));
    parts.push_back(phrase("In the rows “Hb”, the predicted values are adjusted for the typed {}.",
                           in_turn(blood, " and ")));
  }
  if (by_hb == 1) parts.emplace_back("Not adjusted for Hb.");
  return in_turn(parts);
}

/// Of two volumes that rule each other out, one that leaves next to no RV is the wrong one.
bool leaves_too_little_rv(const StudyContext& context) {
  const auto rv_L = context.earlier.find("RV");
  const auto predicted_L = References().predicted_values({"RV"}, context.subject).find("RV");
  return rv_L && predicted_L && *rv_L < kLeastShareOfPredictedRv * *predicted_L;
}

void hold_against_tlc(TestResult& result, const StudyContext& context) {
  const auto tlc_L = context.earlier.find("TLC");
  if (!tlc_L || !result.values.has("VA")) return;
  const double va_L = result.values.at("VA");
  result.values.set("VA_TLC", va_L / *tlc_L);
  if (!lies_above_tlc(va_L, *tlc_L)) return;
  Doubt& doubt = result.doubts.emplace_back(
      Doubt{.cause = Doubt::Cause::leak,
            .what = "VA and the transfer factor",
            .evidence = phrase("VA {:.2f} L lies above TLC {:.2f} L", va_L, *tlc_L),
            .advice = "Either may be wrong: check the tracer's analyser and the lips' seal, and "
                      "repeat both tests.",
            .values = {{"VA", va_L}, {"TLC", *tlc_L}}});
  if (leaves_too_little_rv(context)) {
    doubt.cause = Doubt::Cause::setting;
    doubt.blames_volumes = true;
    doubt.evidence =
        phrase("TLC {:.2f} L lies under VA {:.2f} L, and leaves an RV of only {:.2f} L", *tlc_L,
               va_L, context.earlier.at("RV"));
    doubt.advice = "Check that instrument's volume and its calibration, and repeat the test.";
    result.values.erase("VA_TLC");
    return;
  }
  if (within_limit(va_L - *tlc_L, kVaFarOverTlc.of(*tlc_L))) return;
  // KCO does not rest on VA.
  doubt.indices = {"TLCO", "TLCO_Hb", "TLCO_unadjusted", "VA", "VA_TLC", "TLC_sb", "TLCO_whole"};
  for (const std::string& index : doubt.indices) result.values.erase(index);
  result.grades["TLCO"] = 'F';
}

NextStep next_step(const TestResult& result, const TransferSettings& settings,
                   const StudyContext& context) {
  using enum NextStep::Action;
  const bool is_severe = context.earlier.has("FEV1_FVC")
                             ? context.earlier.at("FEV1_FVC") < kSevereRatio
                             : context.obstruction == true;
  const double wait_s = is_severe ? kWaitInSevereObstruction_s : kWait_s;
  // The limit is on the CO taken up.
  const std::size_t breaths = std::ranges::count_if(result.trials, [](const Trial& trial) {
    return trial.finding("no_breath") == nullptr && trial.finding("no_test_gas") == nullptr;
  });
  const bool was_sound =
      result.trials.empty() || result.trials.back().status("TLCO") == Status::acceptable;
  const Phrase wanted = "Two acceptable breaths must agree.";
  NextStep next =
      result.repeatable == true ? NextStep{done, "Done: two acceptable breaths agree."}
      : breaths >= settings.most_trials
          ? NextStep{limit_reached,
                     phrase("Stop: after {} breaths, the CO in the blood lowers the result.",
                            breaths)}
          : NextStep{another, phrase("Another breath, after {:.0f} min. {}", wait_s / 60,
                                     was_sound ? wanted : latest_words(result.trials, wanted))};
  next.wait_s = breaths > 0 ? wait_s : 0;
  return next;
}

}  // namespace

void summarise_transfer(TestResult& result, std::span<const Recording> recordings,
                        const StudyContext& context) {
  const Recording none;
  const Recording& last = recordings.empty() ? none : recordings.back();
  const TransferSettings settings = TransferSettings::of(last);
  const char* shown = settings.traditional_units ? "DLCO" : "TLCO";
  result.units = settings.traditional_units ? kTraditional : "";
  grade_trials(result.trials, largest_vc_L(result, last, context), settings);

  Pool pool = largest_agreeing(trials_with(result.trials, "TLCO", Status::acceptable));
  result.repeatable = !pool.empty();
  result.next = next_step(result, settings, context);
  if (pool.empty()) pool = best_graded(result.trials);
  if (pool.empty()) {
    result.grades["TLCO"] = 'F';
    result.withhold({"TLCO", "VA", "KCO"},
                    phrase("{}, VA and KCO: no breath is acceptable or usable.", shown));
    return;
  }
  average(result, pool);
  summarise_margins_and_estimate(result, pool);
  if (result.repeatable == false) result.remarks.push_back(caution(pool, shown));
  for (const Trial* trial : pool) {
    if (const Finding* small = trial->finding("small_sample")) {
      result.remarks.push_back(small->advice);
      break;
    }
  }
  if (pool.front()->marks.has("bag_from_L"))
    result.remarks.emplace_back("From a sample bag, with an estimated dead space.");
  result.remarks.push_back(
      in_turn({of_the_breaths(result.values, pool), pressure_words(result.values, last, settings),
               allow_for_blood(result.values, context.subject)}));
  hold_against_tlc(result, context);
}

void complete_typed_transfer(TestResult& result, const Recording& recording,
                             const StudyContext& context) {
  complete_units(result.values, recording);
  if (TransferSettings::of(recording).traditional_units) result.units = kTraditional;
  if (result.values.has("TLCO"))
    result.remarks.push_back(allow_for_blood(result.values, context.subject));
  hold_against_tlc(result, context);
}

}  // namespace pftlab::gas_transfer
