#include "modules/host/result_check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/study/catalogue.hpp"
#include "models/study/plausibility.hpp"

namespace pftlab {
namespace {

constexpr double kSoundShortfall_L = 0.25;       // ERS/ATS 2023: a linked VC is usable from here.
constexpr Tolerance kPlainShortfall{0.5, 0.25};  // Beyond what tiring or another method explains.
// Even in severe hyperinflation, an IC is more than this share of the VC.
constexpr double kLeastInspiredShare = 0.35;

const std::vector<std::string> kFromTheManoeuvre{"TLC", "RV", "RV_TLC", "FRC_TLC", "TLC_whole"};
const std::vector<std::string> kFromTheFrc{"FRC", "TGV", "Raw", "Gaw", "FRC_whole"};

Doubt of_the_manoeuvre(Phrase evidence, Values values) {
  std::vector<std::string> indices = kFromTheManoeuvre;
  indices.insert(indices.end(), {"IC", "ERV", "VC"});
  return {Doubt::Cause::manoeuvre,
          std::move(indices),
          "TLC and RV",
          std::move(evidence),
          "The linked breath in was probably not a full one: repeat it, all the way in and out.",
          std::move(values)};
}

std::vector<std::string> indices_from_frc(const TestInfo& test) {
  std::vector<std::string> indices = kFromTheManoeuvre;
  indices.insert(indices.end(), kFromTheFrc.begin(), kFromTheFrc.end());
  indices.insert(indices.end(), test.resting_on_volumes.begin(), test.resting_on_volumes.end());
  return indices;
}

Doubt of_the_frc(const Impossibility& wrong, const TestInfo& test, std::span<const Trial> trials) {
  Doubt doubt{Doubt::Cause::setting, indices_from_frc(test), "FRC, TLC and RV", wrong.words(), {},
              wrong.values()};
  const auto suspect = std::ranges::find_if(
      trials, [](const Trial& trial) { return trial.finding("unusual_setting") != nullptr; });
  const bool box = test.method == VolumeMethod::plethysmography;
  if (suspect != trials.end()) {
    doubt.advice = suspect->finding("unusual_setting")->advice;
  } else if (test.method == VolumeMethod::estimate) {
    doubt.advice = "Check the measurements that were typed, and their units.";
  } else if (wrong.kind == Impossibility::Kind::too_large && !box) {
    doubt.cause = Doubt::Cause::leak;
    doubt.advice = "A leak is the likely cause: check the lips, the nose clip and the circuit.";
  } else {
    doubt.advice = box ? "A setting is the likely cause: check the height, the dead space, the "
                         "weight and the box's gain."
                       : "A setting is the likely cause: check the height, the dead space and the "
                         "gas readings.";
  }
  return doubt;
}

/// One sensor measured them all.
Doubt of_the_spirometry(const Phrase& evidence, const Values& seen, const Values& values) {
  Doubt doubt{Doubt::Cause::setting,
              {},
              "Its volumes and flows",
              evidence,
              "A setting is the likely cause: check the height, the unit and the calibration.",
              seen};
  for (const auto& entry : values) {
    if (index_info(entry.first).unit.starts_with('L')) doubt.indices.push_back(entry.first);
  }
  return doubt;
}

void keep_largest_vc(Sizes& kept, const Values& values, const Body& body) {
  for (const char* index : {"FVC", "VC"}) {
    if (const auto litres = values.find(index);
        litres > kept.largest_vc_L && !body.check(index, litres))
      kept = {.largest_vc_L = litres, .largest_vc = index};
  }
}

template <typename Measured>
void erase_doubted(Measured& measured, const Doubt& doubt) {
  for (const std::string& index : doubt.indices) {
    measured.values.erase(index);
    measured.margins.erase(index);
  }
}

}  // namespace

ResultCheck::ResultCheck(const StudyContext& context) : body_(context.subject) {
  learn(context.earlier);
}

void ResultCheck::learn(const Values& values) { keep_largest_vc(capacity_, values, body_); }

void ResultCheck::expect(const Values& values) { keep_largest_vc(expected_, values, body_); }

std::optional<Doubt> ResultCheck::doubt_short_capacity(const TestResult& result) const {
  const auto vc_L = result.values.find("VC");
  const double largest_L = expected_.largest_vc_L.value_or(0);
  if (!vc_L || !result.values.has("TLC") || std::ranges::count(result.overruled, "TLC") > 0 ||
      within_limit(largest_L - *vc_L, kPlainShortfall.of(largest_L)))
    return std::nullopt;
  return of_the_manoeuvre(phrase("the linked VC of {:.2f} L is far under {} {:.2f} L", *vc_L,
                                 expected_.largest_vc, largest_L),
                          {{"linked_VC", *vc_L}, {std::string(expected_.largest_vc), largest_L}});
}

std::optional<Doubt> ResultCheck::doubt_static_volumes(const Values& values, const TestInfo& test,
                                                       std::span<const Trial> trials) const {
  ResultCheck with_own = *this;
  with_own.learn(values);
  Sizes sizes = with_own.capacity_;
  sizes.tlc_L = values.find("TLC");
  sizes.frc_L = values.find("FRC");
  sizes.rv_L = values.find("RV");
  const double largest_L = sizes.largest_vc_L.value_or(0);
  const auto vc_L = values.find("VC");

  if (const auto wrong = body_.check(sizes)) {
    // TLC is FRC + IC, so if the manoeuvre was a full one, the FRC is at fault.
    const bool was_full = vc_L >= largest_L - kSoundShortfall_L;
    const bool frc_at_fault = wrong->index == "FRC" ||
                              wrong->kind == Impossibility::Kind::too_large || was_full ||
                              test.method == VolumeMethod::estimate || !sizes.tlc_L;
    return frc_at_fault ? of_the_frc(*wrong, test, trials)
                        : of_the_manoeuvre(wrong->words(), wrong->values());
  }
  if (const auto ic_L = values.find("IC");
      sizes.tlc_L && ic_L && !vc_L && *ic_L < kLeastInspiredShare * largest_L)
    return of_the_manoeuvre(phrase("IC {:.2f} L is too small a part of {} {:.2f} L", *ic_L,
                                   sizes.largest_vc, largest_L),
                            {{"IC", *ic_L}, {std::string(sizes.largest_vc), largest_L}});
  return std::nullopt;
}

void withhold_volumes(TestResult& result, const TestInfo& test, Doubt doubt) {
  doubt.what = "FRC, TLC and RV";
  doubt.indices = indices_from_frc(test);
  doubt.blames_volumes = false;
  erase_doubted(result, doubt);
  for (auto& entry : result.grades) entry.second = 'F';
  result.doubts = {std::move(doubt)};
}

void ResultCheck::check_trials(TestResult& result, const TestInfo& test) const {
  if (test.role != TestInfo::Role::volumes) return;
  for (Trial& trial : result.trials) {
    auto doubt = doubt_static_volumes(trial.values, test, {&trial, 1});
    if (!doubt || trial.verdicts.empty()) continue;
    const bool of_manoeuvre = doubt->cause == Doubt::Cause::manoeuvre;
    const std::string judged =
        of_manoeuvre && trial.verdicts.size() > 1 ? "VC" : trial.verdicts.front().index;
    // The manoeuvre itself was measured, and shows how far it fell short.
    if (of_manoeuvre) doubt->indices = kFromTheManoeuvre;
    erase_doubted(trial, *doubt);
    if (trial.status(judged) == Status::rejected ||
        trial.verdicts.front().status() == Status::rejected)
      continue;
    trial.limit(judged, Status::rejected);
    trial.findings.push_back(Finding{"inconsistent_volumes", trial.marks.find("full_s").value_or(0),
                                     phrase("{}. {}", doubt->evidence, doubt->advice),
                                     doubt->values});
    if (result.doubts.empty()) result.doubts.push_back(std::move(*doubt));
  }
}

void ResultCheck::check_reported(TestResult& result, const TestInfo& test) const {
  std::optional<Doubt> doubt;
  if (test.role == TestInfo::Role::volumes) {
    doubt = doubt_static_volumes(result.values, test, result.trials);
    if (!doubt) doubt = doubt_short_capacity(result);
    // A trial's doubt is of no account once other trials have given its volumes.
    if (!doubt && (result.values.has("TLC") || result.values.has("RV"))) result.doubts.clear();
  }
  for (const char* index : {"FVC", "FEV1", "VC"}) {
    const auto value = result.values.find(index);
    const Phrase evidence =
        value > 0.01 && !doubt ? doubt_of_value(index_info(index), index, *value, body_) : Phrase();
    if (!evidence.empty()) doubt = of_the_spirometry(evidence, {{index, *value}}, result.values);
  }
  if (doubt) {
    erase_doubted(result, *doubt);
    result.doubts = {*doubt};
    for (auto& [index, grade] : result.grades) grade = result.values.has(index) ? grade : 'F';
  }
  if (result.doubts.empty() || result.doubts.front().indices.empty()) return;
  const Doubt& left = result.doubts.front();
  result.drop_reasons_for("RV");
  result.drop_reasons_for(left.indices.front());
  result.withhold(left.indices, phrase("{}: {}.", left.what, left.evidence));
  std::erase_if(result.overruled,
                [&](const std::string& index) { return !result.values.has(index); });
  // A further test may allow fewer trials, for the patient's sake.
  const bool is_at_own_limit =
      test.role == TestInfo::Role::other && result.next.action == NextStep::Action::limit_reached;
  if (result.trials.size() < kMostTrials && !is_at_own_limit)
    result.next.action = NextStep::Action::another;
  result.next.advice = left.advice;
}

}  // namespace pftlab
