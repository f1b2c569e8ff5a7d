#include "modules/host/run_test.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include <cmath>
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/host/flow_coverage.hpp"
#include "modules/host/plausibility.hpp"
#include "modules/host/result_check.hpp"
#include "modules/host/typed_values.hpp"

namespace pftlab {
namespace {

constexpr double kLowSaturation_pct = 90;

void overrule_trial(const TrialOverrule& request, std::span<Trial> trials) {
  if (request.trial == 0 || request.trial > trials.size())
    throw InputError(phrase("trial {} cannot be overruled: the trials are 1 to {}", request.trial,
                            trials.size()));
  bool applied = false;
  std::vector<std::string> judged;
  for (Verdict& verdict : trials[request.trial - 1].verdicts) {
    judged.push_back(verdict.index);
    if (!request.index.empty() && !same_name(request.index, verdict.index)) continue;
    verdict.overrule = request.overrule;
    applied = true;
  }
  if (!applied)
    throw InputError(phrase("{} has no verdict to overrule; this test judges {}",
                            excerpt(request.index), joined(judged)));
}

void apply_recorded_overrules(const Recording& recording, std::span<Trial> trials) {
  try {
    for (const std::string& text : split(recording.written(fact::kOverrule), "|"))
      overrule_trial(parse_overrule(text), trials);
  } catch (const InputError& problem) {
    throw recording.error(fact::kOverrule, words_of(problem));
  }
}

void check_channels(const TestInfo& test, const Recording& recording) {
  for (const auto& choices : test.channels) {
    if (std::ranges::any_of(choices,
                            [&](const std::string& channel) { return recording.has(channel); }))
      continue;
    if (recording.has(kTypedChannel))
      throw recording.error(
          phrase("the file ends before its header row; the test {} needs the column {}", test.id,
                 joined(choices, " or ")));
    const bool raw_flow = recording.has("flow_V") && std::ranges::count(choices, "flow_L_s") > 0;
    throw recording.error(phrase("the column {} is missing, which the test {} needs{}",
                                 joined(choices, " or "), test.id,
                                 raw_flow ? "; flow_V needs --calibration" : ""));
  }
}

/// The same trials with only the operator's rejections. Nothing if they accepted none.
std::optional<TestResult> without_acceptances(const TestResult& result) {
  const auto is_accepted = [](const Verdict& verdict) {
    return verdict.overrule && verdict.overrule->status != Status::rejected;
  };
  if (std::ranges::none_of(result.trials, [&](const Trial& trial) {
        return std::ranges::any_of(trial.verdicts, is_accepted);
      }))
    return std::nullopt;
  TestResult plain = result;
  for (Trial& trial : plain.trials) {
    for (Verdict& verdict : trial.verdicts) {
      if (is_accepted(verdict)) verdict.overrule.reset();
    }
  }
  return plain;
}

/// A trial that is made too soon shows only a part of the drug's effect.
std::optional<Finding> too_soon_after_the_drug(const Recording& recording) {
  constexpr double kShortestWait_min = 10;  // ATS/ERS 2005, for salbutamol.
  const auto waited_min = recording.number(fact::kSinceBronchodilator);
  const double wait_min = recording.number(fact::kBronchodilatorWait).value_or(kShortestWait_min);
  if (!waited_min || *waited_min >= std::floor(wait_min) ||
      stage_of(recording).phase != Phase::post)
    return std::nullopt;
  return Finding{"too_soon",
                 0,
                 phrase("It was made {:.0f} min after the bronchodilator, before the wait of "
                        "{:g} min was over, so the response may read low.",
                        *waited_min, wait_min),
                 {{"waited_min", *waited_min}, {"wait_min", wait_min}}};
}

void remark_on_haste(TestResult& result) {
  const auto hasty = std::ranges::count_if(
      result.trials, [](const Trial& trial) { return trial.finding("too_soon") != nullptr; });
  if (hasty > 0)
    result.remarks.push_back(
        phrase("{} of {} trials came before the wait after the bronchodilator was over, so the "
               "response may read low.",
               hasty, result.trials.size()));
}

/// `shows_response` is whether the test is there to show what a drug does. Only the last of a
/// recording's trials can have been cut short.
void add_general_findings(const Recording& recording, Trial& trial, bool shows_response,
                          bool is_last) {
  if (auto beyond = check_coverage(recording)) trial.findings.push_back(std::move(*beyond));
  if (auto haste = too_soon_after_the_drug(recording); haste && shows_response)
    trial.findings.push_back(std::move(*haste));
  if (recording.choice(fact::kDeviceVerdict) == 1U)
    trial.findings.push_back({"rejected_on_device", 0, "This trial was rejected on the device."});
  if (const auto reason = recording.text(fact::kWaitOverride))
    trial.findings.push_back(
        Finding{"short_wait", 0, phrase("It began before the wait was over: {}", *reason)});
  if (const auto lost = recording.number(fact::kLostFrames); lost > 0 && is_last)
    trial.findings.push_back(
        {"lost_frames",
         0,
         phrase(
             "A device lost {:g} of its frames, whose values were filled in from their neighbours.",
             *lost),
         {{"frames", *lost}}});
  if (const auto lowest_pct = recording.number(fact::kLowestSaturation);
      lowest_pct && *lowest_pct < kLowSaturation_pct && is_last)
    trial.findings.push_back({"low_saturation",
                              0,
                              phrase("SpO2 was as low as {:.0f} % during the trial.", *lowest_pct),
                              {{"SpO2_pct", *lowest_pct}}});
  if (recording.flag(fact::kDamaged)) {
    trial.values = trial.margins = {};
    for (Verdict& verdict : trial.verdicts) verdict.automatic = Status::rejected;
    trial.findings.push_back(
        {"damaged", 0, "Its samples were damaged on the disk, so they may be wrong."});
  }
  if (const Phrase cause = recording.message(fact::kInterrupted); !cause.empty() && is_last)
    trial.findings.push_back(Finding{"interrupted", recording.channels.front().signal.duration_s(),
                                     phrase("The recording was cut short: {}", cause)});
}

}  // namespace

TrialOverrule parse_overrule(std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::size_t colon = text.find(':', equals);
  TrialOverrule result;
  const auto [stop, failure] =
      std::from_chars(text.data(), text.data() + text.size(), result.trial);
  if (failure != std::errc() || equals == std::string_view::npos)
    throw InputError(phrase("{} is not of the form TRIAL[.INDEX]=STATUS:REASON", excerpt(text)));
  const std::size_t digits = stop - text.data();
  if (digits < equals) result.index = trimmed(text.substr(digits + 1, equals - digits - 1));
  const std::string_view word = text.substr(equals + 1, colon - equals - 1);
  if (same_name(word, kRestored)) return result;
  const auto status = parse_status(word);
  if (!status)
    throw InputError(
        phrase("{} must give the status acceptable, usable or rejected", excerpt(text)));
  result.overrule = Overrule{
      *status, colon == std::string_view::npos ? "" : std::string(trimmed(text.substr(colon + 1)))};
  if (result.overrule->reason.empty())
    throw InputError(phrase("{} needs a reason after a colon", excerpt(text)));
  return result;
}

const StandardInfo* find_standard(const TestInfo& test, std::string_view id) {
  const auto found = std::ranges::find_if(test.standards, [&](const StandardInfo& standard) {
    return id.empty() || same_name(standard.id, id);
  });
  return found == test.standards.end() ? nullptr : &*found;
}

TestResult run_test(const Test& test, std::span<const Recording> recordings, Request request,
                    std::span<const TrialOverrule> overrules) {
  const TestInfo& info = test.info();
  const StandardInfo* standard = find_standard(info, request.standard);
  if (standard == nullptr) {
    std::vector<std::string> ids;
    ids.reserve(info.standards.size());
    for (const StandardInfo& known : info.standards) ids.push_back(known.id);
    throw InputError(phrase("{} is not a standard for the test {}; use {}",
                            excerpt(request.standard), info.id, joined(ids)));
  }
  request.standard = standard->id;

  TestResult result{.test = info.id, .standard = standard->id};
  for (std::size_t k = 0; k < recordings.size(); ++k) {
    const Recording& recording = recordings[k];
    const bool is_typed = has_typed_values(recording);
    if (!is_typed) check_channels(info, recording);
    // A forced test has limits of its own, and names the blow.
    if (info.role != TestInfo::Role::forced) check_units(recording);
    result.stage = stage_of(recording);
    std::vector<Trial> trials =
        is_typed ? std::vector{typed_trial(info, recording, request.context.subject)}
                 : test.analyse(recording, request);
    if (recording.has(kTypedChannel)) result.typed_from = "the test's own readings";
    check_shape(recording, info, trials);
    apply_recorded_overrules(recording, trials);
    for (std::size_t i = 0; i < trials.size(); ++i) {
      trials[i].source =
          trials.size() == 1 ? recording.source : fmt::format("{}#{}", recording.source, i + 1);
      trials[i].recording = k;
      add_general_findings(recording, trials[i],
                           info.role == TestInfo::Role::forced || request.repeats_baseline,
                           i + 1 == trials.size());
      result.trials.push_back(std::move(trials[i]));
    }
    const bool breathes = recording.has("flow_L_s") || recording.has("volume_L");
    if (!recording.text(fact::kConditions) && breathes && !info.channels.empty())
      add_once(result.notes, "No conditions are stated, so flow and volume are taken as BTPS.");
    if (!Range{17, 40}.holds(
            recording.number(fact::kSpirometerTemperature.within({-1e3, 1e3})).value_or(20)) &&
        recording.has("volume_L"))
      add_once(result.notes,
               "The spirometer was not at 17 to 40 °C, so BTPS is less sure (ECSC 1993, 3.3).");
    for (const Phrase& notice : recording.notices) add_once(result.notes, notice);
  }
  for (const TrialOverrule& overrule : overrules) overrule_trial(overrule, result.trials);
  const ResultCheck check(request.context);
  check.check_trials(result, info);
  const bool are_typed = std::ranges::any_of(recordings, has_typed_values);
  auto by_the_program = are_typed ? std::nullopt : without_acceptances(result);
  if (are_typed)
    summarise_typed(test, result, recordings, request);
  else
    test.summarise(result, recordings, request);
  if (by_the_program) {
    test.summarise(*by_the_program, recordings, request);
    for (const auto& [index, value] : result.values) {
      if (by_the_program->values.find(index) != value) result.overruled.push_back(index);
    }
    for (const auto& [index, grade] : result.grades) {
      if (by_the_program->grades[index] != grade) result.overruled_grades.push_back(index);
    }
  }
  check.check_reported(result, info);
  remark_on_haste(result);

  for (Trial& trial : result.trials) {
    for (Finding& finding : trial.findings) finding.time_s += recordings[trial.recording].start_s;
    std::ranges::stable_sort(trial.findings, {}, &Finding::time_s);
  }
  return result;
}

}  // namespace pftlab
