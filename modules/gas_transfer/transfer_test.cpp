#include "modules/gas_transfer/transfer_test.hpp"
#include "models/study/drugs.hpp"
#include "modules/gas_transfer/facts.hpp"
#include "modules/gas_transfer/settings.hpp"
#include "modules/gas_transfer/transfer_plots.hpp"
#include "modules/gas_transfer/transfer_procedure.hpp"
#include "modules/gas_transfer/transfer_summary.hpp"
#include "modules/gas_transfer/transfer_trial.hpp"

namespace pftlab::gas_transfer {
namespace {

SectionInfo transfer_section() {
  SectionInfo section{.id = "gas-transfer",
                      .title = "Gas transfer",
                      .place = kFurtherTestsPlace,
                      .trends = {"TLCO"},
                      .exported = {"TLCO", "TLCO_Hb", "TLCO_unadjusted", "VA", "KCO"},
                      .shows_curve = true};
  for (const char* index : {"TLCO", "TLCO_Hb", "TLCO_unadjusted", "VA", "KCO", "KCO_Hb", "VA_TLC"})
    section.rows.push_back({index});
  section.rows.push_back({"TLCO_whole", "", RowInfo::Shown::if_telling});
  return section;
}

/// ERS/ATS 2017 asks for no smoking on the day of the test.
Phrase caution_of_carbon_monoxide(const Facts& visit) {
  constexpr double kClearedAfter_h = 12;
  const auto hours = visit.number(fact::kSinceCigarette);
  if (!hours || *hours >= kClearedAfter_h) return {};
  return phrase("The last cigarette was {}, and its CO in the blood lowers gas transfer.",
                time_before(*hours));
}

class TransferTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording,
                             const Request& /*request*/) const override {
    return {analyse_trial(recording)};
  }

  void summarise(TestResult& result, std::span<const Recording> recordings,
                 const Request& request) const override {
    summarise_transfer(result, recordings, request.context);
  }

  void complete_typed(TestResult& result, const Recording& recording,
                      const Request& request) const override {
    complete_typed_transfer(result, recording, request.context);
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    return transfer_plots(result, recordings);
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& context) const override {
    return transfer_procedure(device, context);
  }

  std::vector<Trace> traces(const StudyContext& context) const override {
    return transfer_traces(context);
  }

 private:
  TestInfo info_{.id = "dlco",
                 .title = "Gas transfer",
                 .role = TestInfo::Role::other,
                 .channels = {{"flow_L_s", "volume_L"}},
                 .standards = {{"ers-ats-2017", "ERS/ATS 2017"}},
                 .main_indices = {"TLCO", "VA", "VI_VC", "transfer_hold"},
                 .facts = fact::all(),
                 .short_title = "Transfer",
                 .panel = "gas_transfer/TransferPanel.qml",
                 .section = transfer_section(),
                 .recognised_by = "co_inspired_pct",
                 .screen_indices = {"TLCO", "VA", "KCO", "VI_VC", "transfer_hold"},
                 .caution = caution_of_carbon_monoxide};
};

}  // namespace

std::shared_ptr<const Test> transfer_test() { return std::make_shared<TransferTest>(); }

}  // namespace pftlab::gas_transfer
