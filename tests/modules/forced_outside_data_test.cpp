#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"
#include "tests/support/worst_errors.hpp"

namespace pftlab::testing {
namespace {

Values waveform(const std::string& folder, const Row& row, const std::string& standard) {
  return analysed_one("forced", shared_recording("recordings/" + folder + "/" + row.at("file")),
                      {standard})
      .values;
}

Recording only(Recording recording, const std::string& channel) {
  std::erase_if(recording.channels,
                [&](const Channel& one) { return !channel.empty() && one.name != channel; });
  return recording;
}

}  // namespace

TEST_CASE("The ATS 24 waveforms under ats-1987") {
  NEEDS_SHARED_DATA();
  WorstErrors errors(
      {{"FVC", mL(2)}, {"FEV1", mL(6)}, {"PEF", L_s(0.009)}, {"FEF25_75", L_s(0.02)}});
  for (const Row& row : shared_rows("recordings/ats24/expected.csv")) {
    const Values values = waveform("ats24", row, "ats-1987");
    errors.add("FVC", values.at("FVC"), row.number("fvc_l"));
    errors.add("FEV1", values.at("FEV1"), row.number("fev1_l"));
    errors.add("PEF", values.at("PEF"), row.number("fefmax_l_s"));
    errors.add("FEF25_75", values.at("FEF25_75"), row.number("fef2575_l_s"));
  }
  errors.check();
}

TEST_CASE("The ISO profiles under iso-26782") {
  NEEDS_SHARED_DATA();
  WorstErrors errors({{"FVC", mL(0.5)}, {"FEV6", mL(0.5)}, {"FEV1", mL(2)}});
  for (const Row& row : shared_rows("recordings/iso26782/expected.csv")) {
    const Values values = waveform("iso26782", row, "iso-26782");
    errors.add("FVC", values.at("FVC"), row.number("fvc_l"));
    errors.add("FEV1", values.at("FEV1"), row.number("fev1_l"));
    errors.add("FEV6", values.at("FEV6"), row.number("fev6_l"));
  }
  errors.check();
}

TEST_CASE("By default PEF is within 3 percent on the flow waveforms") {
  NEEDS_SHARED_DATA();
  WorstErrors ats({{"PEF", L_s(0.001)}});
  for (const Row& row : shared_rows("recordings/ats26/expected.csv"))
    ats.add("PEF", waveform("ats26", row, "").at("PEF"), row.number("pef_l_s"));
  ats.check();
  WorstErrors iso({{"PEF", pct(3)}});
  for (const Row& row : shared_rows("recordings/iso23747/expected.csv"))
    iso.add("PEF", waveform("iso23747", row, "").at("PEF"),
            row.at("header_fzoom").empty() ? 12 : 12 * row.number("header_fzoom"));
  iso.check();
}

TEST_CASE("The ndd export agrees with the device, and is graded A") {
  NEEDS_SHARED_DATA();
  const std::string channel = GENERATE("", "flow_L_s", "volume_L");
  std::vector<Recording> recordings =
      read_recordings(shared("recordings/ndd-easy-on-pc/export.xml"));
  for (Recording& recording : recordings) recording = only(recording, channel);
  const TestResult result = analysed("forced", recordings);
  const auto rows = shared_rows("recordings/ndd-easy-on-pc/expected.csv");
  WorstErrors errors = channel.empty()
                           ? WorstErrors({{"FVC", mL(0.1)}, {"FEV1", mL(1)}, {"FEF50", L_s(0.06)}})
                           : WorstErrors({{"FVC", mL(2)}, {"FEV1", mL(2)}, {"FEF50", L_s(0.03)}});
  for (std::size_t k = 0; k < rows.size(); ++k) {
    for (const char* index : {"FVC", "FEV1", "FEF50"})
      errors.add(index, result.trials.at(k).values.at(index), rows[k].number(index));
  }
  errors.check();
  CHECK(result.grades == std::map<std::string, char>{{"FEV1", 'A'}, {"FVC", 'A'}});
}

TEST_CASE("Real loops without a lead-in give their volume and peak, and few false alarms") {
  NEEDS_SHARED_DATA();
  const std::string channel = GENERATE("", "flow_L_s", "volume_L");
  WorstErrors errors({{"FVC", mL(6)}, {"PEF", pct(channel == "volume_L" ? 2 : 0.1)}});
  std::size_t spoilt = 0;
  std::map<std::string, int> alarms;
  for (const Recording& loop : read_recordings(shared("recordings/forced-loops/curves.csv"))) {
    const Trial trial = analysed_one("forced", only(loop, channel));
    errors.add("FVC", trial.values.at("FVC"), largest(loop.raw("volume_L").samples));
    errors.add("PEF", trial.values.at("PEF"), largest(loop.raw("flow_L_s").samples));
    if (trial.status("FEV1") != Status::acceptable) ++spoilt;
    for (const Finding& finding : trial.findings) ++alarms[finding.id];
  }
  errors.check();
  CHECK(spoilt <= 3);  // These are each person's best loop: 5 % at most.
  if (channel.empty())
    CHECK(alarms ==
          std::map<std::string, int>{{"abrupt_end", 3}, {"early_end", 19}, {"slow_rise", 14}});
}

TEST_CASE("The forced bench, verdicts included") {
  NEEDS_SHARED_DATA();
  WorstErrors errors({{"FVC", mL(2)}, {"FEV1", mL(2)}, {"PEF", pct(2)}, {"FEF25_75", pct(0.4)}});
  for (const Row& row : shared_rows("bench/forced/truth.csv")) {
    const Trial trial = analysed_one("forced", shared_recording("bench/forced/" + row.at("file")));
    INFO(row.at("file") << ' ' << findings(trial));
    CHECK((trial.status("FEV1") == Status::acceptable) == (row.at("FEV1_acceptable") == "1"));
    CHECK((trial.status("FVC") == Status::acceptable) == (row.at("FVC_acceptable") == "1"));
    CHECK(trial.findings.size() == (row.at("fault").empty() ? 0 : 1));
    if (!row.at("fault").empty()) continue;
    for (const char* index : {"FVC", "FEV1", "PEF"})
      errors.add(index, trial.values.at(index), row.number(index));
    errors.add("FEF25_75", trial.values.at("FEF25_75"), row.number("FEF25_75"));
  }
  errors.check();
}

TEST_CASE("Real curves keep their FVC and FEV1 at other rates, with a lead-in, and as flow") {
  NEEDS_SHARED_DATA();
  for (const Row& row : shared_rows("recordings/ats24/expected.csv")) {
    INFO(row.at("file"));
    const Recording original = shared_recording("recordings/ats24/" + row.at("file"));
    const Values expected = analysed_one("forced", original).values;
    Signal volume = resampled(original.raw("volume_L"), 1.0 / GENERATE(250, 1000));
    volume.samples.insert(volume.samples.begin(), 777, volume[0]);
    for (const Channel& channel :
         {Channel{"volume_L", volume}, Channel{"flow_L_s", differentiated(volume)}}) {
      const Values values = analysed_one("forced", {.channels = {channel}}).values;
      CHECK(values.at("FVC") == near(expected.at("FVC"), 0.010));
      CHECK(values.at("FEV1") == near(expected.at("FEV1"), 0.010));
    }
  }
}

TEST_CASE("Real slow manoeuvres are found through litres of drift") {
  NEEDS_SHARED_DATA();
  const TestResult result =
      analysed("slow", {shared_recording("recordings/slow-and-tidal/lfx-slow-vc.csv")});
  REQUIRE(result.trials.size() == 3);
  CHECK(result.repeatable == true);
  CHECK(std::abs(result.trials[0].marks.at("drift_L_s")) * 97 > 3);
  CHECK(analysed("slow", {shared_recording("recordings/slow-and-tidal/biopac-vc.csv")})
            .values.at("VC") == near(1.6, 0.05));
  CHECK_FALSE(
      analysed("slow", {shared_recording("recordings/slow-and-tidal/lfx-tidal-occlusions.csv")})
          .values.has("VC"));
}

}  // namespace pftlab::testing
