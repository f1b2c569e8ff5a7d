#include "modules/gas_transfer/grades.hpp"
#include <cmath>
#include "modules/toolkit/faults.hpp"

namespace pftlab::gas_transfer {
namespace {

// Graham et al. 2017, table 3.
constexpr double kFullShare = 0.90;
constexpr double kNearlyFullShare = 0.85;
constexpr Tolerance kSameVa{0.2, 0.05};
constexpr Range kHold_s{8, 12};
constexpr double kLatestSample_s = 4;

class Grader {
 public:
  Grader(std::optional<double> vc_L, const TransferSettings& settings)
      : vc_L_(vc_L), settings_(settings) {}

  /// `best_va_L` is the largest of the breaths that are acceptable by themselves.
  char grade(const Trial& trial, std::optional<double> best_va_L) const {
    if (!trial.values.has("TLCO") || trial.verdicts.front().automatic == Status::rejected)
      return 'F';
    const double sample_s = trial.marks.at("sample_done_s");
    if (!fills(trial, settings_.grade_c_share) || sample_s > settings_.latest_sample_s) return 'F';
    // The table does not grade these two. Either can change the value as much as a wrong time.
    if (!is_held(trial) || trial.finding("leak") != nullptr ||
        trial.finding("straining") != nullptr)
      return 'D';
    if (sample_s > kLatestSample_s) return 'C';
    if (is_full(trial, best_va_L))
      return trial.verdicts.front().automatic == Status::acceptable ? 'A' : 'B';
    return fills(trial, settings_.grade_b_share) ? 'B' : 'C';
  }

  void explain(Trial& trial, std::optional<double> best_va_L) const {
    const auto add = [&](const char* id, const char* when, const Phrase& advice, Values values) {
      report(trial, "TLCO", Status::usable,
             Finding{id, trial.marks.at(when), advice, std::move(values)});
    };
    if (!trial.values.has("VI")) return;
    if (vc_L_) trial.values.set("VI_VC", trial.values.at("VI") / *vc_L_);
    if (!is_full(trial, best_va_L))
      add("shallow", "hold_start_s",
          phrase("Only {:.0f} % of the VC was breathed in: empty the lungs first, then fill them "
                 "to the top.",
                 std::floor(100 * trial.values.at("VI_VC"))),
          {{"VI_VC", trial.values.at("VI_VC")}});
    const auto hold_s = trial.values.find("transfer_hold");
    if (!hold_s) return;
    if (!is_held(trial))
      add(*hold_s < kHold_s.from ? "short_hold" : "long_hold", "release_s",
          phrase("The breath was held for {:.1f} s, and not for 8 to 12 s: breathe out just when "
                 "told to.",
                 *hold_s),
          {{"hold_s", *hold_s}});
    if (const double sample_s = trial.marks.at("sample_done_s"); sample_s > kLatestSample_s)
      add("slow_breath_out", "release_s",
          phrase("The sample took {:.1f} s to come, and not under 4 s: breathe out briskly, "
                 "without a pause.",
                 sample_s),
          {{"sample_s", sample_s}});
  }

 private:
  bool fills(const Trial& trial, double share) const {
    return !vc_L_ || within_limit(share * *vc_L_, trial.values.at("VI"));
  }
  bool is_full(const Trial& trial, std::optional<double> best_va_L) const {
    const auto va_L = trial.values.find("VA");
    return fills(trial, kFullShare) ||
           (fills(trial, kNearlyFullShare) && va_L && best_va_L &&
            within_limit(std::abs(*best_va_L - *va_L), kSameVa.of(*best_va_L)));
  }
  static bool is_held(const Trial& trial) {
    return kHold_s.holds(std::round(10 * trial.values.at("transfer_hold")) / 10);
  }

  std::optional<double> vc_L_;
  const TransferSettings& settings_;
};

}  // namespace

void grade_trials(std::span<Trial> trials, std::optional<double> largest_vc_L,
                  const TransferSettings& settings) {
  const Grader grader(largest_vc_L, settings);
  std::optional<double> best_va_L;
  for (const Trial& trial : trials) {
    if (grader.grade(trial, {}) == 'A' && trial.status("TLCO") == Status::acceptable)
      best_va_L = std::max(best_va_L, trial.values.find("VA"));
  }
  for (Trial& trial : trials) {
    const char grade = grader.grade(trial, best_va_L);
    grader.explain(trial, best_va_L);
    trial.limit("TLCO", grade == 'A'   ? Status::acceptable
                        : grade == 'F' ? Status::rejected
                                       : Status::usable);
    trial.marks.set("grade", grade - 'A');
  }
}

}  // namespace pftlab::gas_transfer
