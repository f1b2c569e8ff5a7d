#include "apps/services/tables/row_findings.hpp"

#include <algorithm>
#include <cmath>

#include "models/interpretation/draft_rules.hpp"
#include "models/study/catalogue.hpp"
#include "models/words/text.hpp"
#include "modules/host/whole_draft.hpp"

namespace pftlab {

void RowFindings::expect(const RowValue& column) {
  const auto is_among = [&](std::string_view ids) {
    return std::ranges::count(split(ids, " "), column.index) > 0;
  };
  // No statement reads these. Of the next, each reads only which side of a limit they lie on.
  roles_.push_back(is_among("FEF25_75 FEF25 FEF75 FEV0.75 FEV3 FEV6") ? Role::unread
                   : column.after ||
                           !is_among("FEV1 FVC FEV1_FVC TLC RV RV_TLC TLCO DLCO VA KCO KCO_trad")
                       ? Role::needs_a_draft
                   : column.index == "FEV1_FVC" ? Role::ratio
                                                : Role::plain);
}

std::optional<std::uint64_t> RowFindings::kind_of(const PersonRow& row, VolumeMethod method) const {
  const Subject& subject = row.subject();
  if (subject.conditions != 0 || subject.segments_removed || row.arm_span_cm() ||
      !subject.height_cm || subject.hb_g_dL.value_or(15) < rule::kLowestHb_g_dL ||
      subject.cohb_pct > rule::kHighestCohb_pct)
    return std::nullopt;
  const double height_m = *subject.height_cm / 100;
  if (row.subject().weight_kg && !Range{rule::kLowestBmi, rule::kHighestBmi}.holds(
                                     *row.subject().weight_kg / (height_m * height_m)))
    return std::nullopt;
  const bool may_be_dysanapsis = subject.has_never_smoked || subject.age_y < rule::kYoungAge_y;
  const unsigned ancestry = subject.group.empty() ? 0 : subject.group == "caucasian" ? 1 : 2;
  return 8 * static_cast<unsigned>(method) + 2 * ancestry + (may_be_dysanapsis ? 1 : 0);
}

std::optional<std::uint64_t> RowFindings::with(std::uint64_t kind, Role role,
                                               const RowValue& column) const {
  if (role == Role::unread) return kind;
  if (!column.value) return role == Role::needs_a_draft ? kind : 16 * kind;
  if (role == Role::needs_a_draft || !column.score) return std::nullopt;
  const Score& score = *column.score;
  const bool is_fixed = role == Role::ratio && reading_.scheme == Scheme::gold;
  const bool is_low = is_fixed ? score.value < kGoldRatio : score.value < score.prediction.lln;
  const bool is_near = std::abs(score.z - (is_fixed ? score.prediction.z(kGoldRatio) : -kLimitZ)) <=
                       rule::kNearLimitZ;
  const unsigned band = 100 * score.value < rule::kLowestPercent * score.prediction.predicted ? 1
                        : is_low                                                              ? 2
                        : score.z > rule::kOversizeZ                                          ? 3
                        : score.value > score.prediction.uln                                  ? 4
                                                                                              : 5;
  return 16 * kind + (is_near ? 8 : 0) + band;
}

const std::string& RowFindings::looked_up(std::optional<std::uint64_t> kind, const PersonRow& row,
                                          VolumeMethod method,
                                          const std::vector<RowValue>& columns) {
  if (!kind) return latest_ = drafted(row, method, columns);
  const std::scoped_lock lock(shared_->mutex);
  std::string& ids = shared_->known[*kind];
  if (ids.empty()) ids = drafted(row, method, columns);
  return own_[*kind] = ids;
}

std::string RowFindings::drafted(const PersonRow& row, VolumeMethod method,
                                 const std::vector<RowValue>& columns) const {
  std::array<MeasuredStage, 2> stages{{{Stage()}, {Stage{Phase::post}}}};
  TestResult all;
  for (const RowValue& column : columns) {
    if (!column.value) continue;
    set_value(stages.at(column.after || all_after_ ? 1 : 0).measured.values, column.index,
              column.value);
    if (!value_of(all.values, column.index)) set_value(all.values, column.index, column.value);
    if (const IndexInfo* adjusted =
            row.subject().hb_g_dL ? find_index(std::string(column.index) + "_Hb") : nullptr)
      set_value(all.values, adjusted->id, column.value);
  }
  for (auto& [stage, measured] : stages) {
    measured.method = method;
    measured.method_name = row.method();
    measured.values.set_ratio("FRC_TLC", "FRC", "TLC");
  }
  const Interpretation draft =
      whole_draft({row.subject(), reading_, stages[0].measured, stages[1].measured, stages, {&all}},
                  {row.subject().weight_kg, row.arm_span_cm()});
  std::vector<std::string> ids;
  for (const Statement& statement : draft.statements) add_once(ids, statement.id);
  return joined(ids, " ");
}

}  // namespace pftlab
