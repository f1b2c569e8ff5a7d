#include <numbers>
#include <random>

#include "models/physiology/gas.hpp"
#include "models/signal/filters.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

Trial blown(const Recording& recording, const std::string& standard = "") {
  return analysed_one("forced", recording, {standard});
}

/// Half a sine that moves `volume_L` between two times.
double puff(double time_s, Range span, double volume_L) {
  const double length_s = span.to - span.from;
  return span.holds(time_s) ? volume_L * std::numbers::pi / 2 / length_s *
                                  std::sin(std::numbers::pi * (time_s - span.from) / length_s)
                            : 0;
}

}  // namespace

TEST_CASE("Every index of an exponential blow matches calculus") {
  const Blow blow{.fvc_L = 4, .tau_s = 0.6};
  const Trial trial = blown(blow.edited(
                                [](double t, double flow) {
                                  return flow + puff(t, {8, 9.6}, -4);
                                },
                                2),
                            "iso-26782");
  const Values& values = trial.values;
  CHECK(findings(trial).empty());
  for (const auto& [index, time_s] :
       {std::pair("FEV0.5", 0.5), {"FEV0.75", 0.75}, {"FEV1", 1}, {"FEV3", 3}, {"FEV6", 6}})
    CHECK(values.at(index) == near(blow.volume(1.02 + time_s), 0.002));
  for (const auto& [index, left] : {std::pair("FEF25", 0.75), {"FEF50", 0.5}, {"FEF75", 0.25}})
    CHECK(values.at(index) == near(4 * left / 0.6, 0.01));
  CHECK(values.at("FEF25_75") == near(2 / (0.6 * std::log(3)), 0.005));
  CHECK(values.at("PEF") == near(4 / 0.62, 0.001));
  CHECK(values.at("BEV") == near(4 / 0.62 * 0.005, 0.002));
  CHECK(values.at("rise_time") == near(0.032, 0.001));
  CHECK(values.at("MTT") == near(0.6, 0.01));
  CHECK(values.at("FIVC") == near(4, 0.005));
  CHECK(values.at("PIF") == near(4 * std::numbers::pi / 3.2, 0.01));
  CHECK(values.at("FIF50") == near(values.at("PIF"), 0.01));
  CHECK(values.at("FIV1") == near(2 * (1 - std::cos(std::numbers::pi * 1.13 / 1.6)), 0.03));
  CHECK(values.at("FEV1_PEF") == near(1000 * blow.fev1_L() / (60 * 4 / 0.62), 0.02));
}

TEST_CASE("FVC and FEV1 do not depend on the rate, the lead-in or the kind of signal") {
  std::mt19937 random(3);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  for (int k = 0; k < 60; ++k) {
    Blow blow{between(1, 7), between(0.4, 1.5), 1, between(0.04, 0.12), 15};
    const Values expected = blown(blow.as_volume(1000)).values;
    blow.lead_in_s = k % 4 == 0 ? 0 : between(0, 3);
    const double rate_Hz = std::round(between(100, 1000));
    const Trial trial =
        blown(k % 2 == 0 ? with_noise(blow.as_flow(rate_Hz), "flow_L_s", 0.005, k)
                         : with_noise(blow.as_volume(rate_Hz), "volume_L", 0.0005, k));
    INFO(k << ": " << findings(trial));
    CHECK(trial.values.at("FVC") == near(expected.at("FVC"), 0.010));
    CHECK(trial.values.at("FEV1") == near(expected.at("FEV1"), 0.010));
    CHECK(trial.status("FVC") == Status::acceptable);
  }
}

TEST_CASE("Each fault is named, timed and costs what ATS/ERS 2019 says") {
  using Edit = std::function<double(double, double)>;
  constexpr Status fine = Status::acceptable;
  constexpr Status usable = Status::usable;
  constexpr Status rejected = Status::rejected;
  const auto [id, since_s, fev1, fvc, edit] = GENERATE_COPY(table<std::string, double, Status, Status, Edit>({
      {"hesitation", 0, rejected, rejected, [](double t, double flow) { return flow + puff(t, {-0.6, 0}, 0.4); }},
      {"cough", 0.5, rejected, fine, [](double t, double flow) { return flow * (1 + puff(t, {0.45, 0.55}, -0.06) + puff(t, {0.55, 0.65}, 0.06)); }},
      {"cough", 0.8, rejected, fine, [](double t, double flow) { return flow + puff(t, {0.8, 0.9}, 0.2); }},
          {"late_cough", 1.5, fine, fine, [](double t, double flow) { return flow * (1 + puff(t, {1.45, 1.55}, -0.06) + puff(t, {1.55, 1.65}, 0.1)); }},
      {"glottic_closure", 0.6, rejected, rejected, [](double t, double flow) { return t < 0.6 ? flow : 0; }},
      {"glottic_closure", 1.8, fine, usable, [](double t, double flow) { return t < 1.8 ? flow : 0; }},
      {"early_end", 2, fine, usable, [](double t, double flow) { return t < 2 ? flow : puff(t, {2, 3}, -3); }},
      {"extra_breath", 2, fine, usable, [](double t, double flow) { return t < 2 ? flow : puff(t, {2, 2.5}, -0.4) + puff(t, {2.5, 4}, 0.9); }},
      {"extra_breath", 2, fine, usable, [](double t, double flow) { return t < 2 ? flow : puff(t, {2.8, 4}, 0.8) + (t > 3.9 ? flow : 0); }},
      {"blocked_mouthpiece", 0.6, usable, usable, [](double t, double flow) { return t > 0.3 && t < 0.7 ? flow / 5 : flow; }},
      {"incomplete_filling", 11, usable, usable, [](double t, double flow) { return flow + puff(t, {10, 11}, -4.4); }},
      {"clipping", 0, rejected, rejected, [](double /*t*/, double flow) { return std::min(flow, 3.0); }},
      {"zero_flow", 4, rejected, rejected, [](double t, double flow) { return t > 0 ? flow + 0.2 : 0; }},
      {"weak_effort", 0.8, rejected, rejected, [](double t, double /*flow*/) { return puff(t, {0, 1.6}, 3); }},
  }));
  const Trial trial = blown(Blow{.tau_s = 0.9, .duration_s = 12}.edited(edit));
  INFO(id << " among: " << findings(trial));
  REQUIRE(trial.finding(id) != nullptr);
  CHECK(trial.finding(id)->time_s == near(1 + since_s, id == "zero_flow" ? 5 : 0.15));
  CHECK_FALSE(trial.finding(id)->advice.empty());
  CHECK(trial.status("FEV1") == fev1);
  CHECK(trial.status("FVC") == fvc);
  CHECK(trial.values.has("FVC"));
}

TEST_CASE("A long pause and a slow rise are advice only") {
  const Trial trial =
      blown(Blow{.fvc_L = 4, .tau_s = 1, .lead_in_s = 5, .rise_s = 0.22, .duration_s = 10}.edited(
          [](double t, double flow) {
            return flow + puff(t, {-4, -3}, -2.5);
          }));
  CHECK(findings(trial) == "long_pause slow_rise");
  CHECK(trial.values.at("hesitation_time") == near(3.17, 0.05));
  CHECK(trial.status("FEV1") == Status::acceptable);
}

TEST_CASE("A spirometer that reads in steps of 10 mL keeps its peak flow, and raises no alarm") {
  const Blow blow;
  const Trial trial = blown(recording_of(
      "volume_L", [&](double t) { return std::round(100 * blow.volume(t)) / 100; }, 9));
  CHECK(trial.values.at("PEF") == near(4 / 0.52, 0, 0.06));
  CHECK(findings(trial).empty());
}

TEST_CASE("A spirometer that loses volume has a leak") {
  const Blow blow;
  const Trial trial = blown(recording_of(
      "volume_L", [&](double t) { return blow.volume(t) - 0.04 * std::max(0.0, t - 1); }, 9));
  CHECK_THAT(findings(trial), Contains("leak"));
  CHECK(trial.status("FEV1") == Status::usable);
}

TEST_CASE("Expiratory time ends where the flow stops dead") {
  const Blow blow{.tau_s = GENERATE(1.0, 1.5, 2.5), .lead_in_s = 0.5};
  const auto volume = [&](double t) {
    return blow.volume(std::min(t, 4.46)) + (t > 4.46 ? 0.0034 * std::sin(40 * t) : 0);
  };
  const Trial trial = blown(recording_of("volume_L", volume, 6.91, 100));
  CHECK(trial.values.at("FET") == near(3.96, 0.2));
  CHECK_THAT(findings(trial), Contains("abrupt_end") || Contains("glottic_closure"));
}

TEST_CASE("A zero error never makes the best blow") {
  const auto flow = [](double t) { return (t < 0 ? 0 : 8 * std::exp(-t / 0.5)) + 0.05; };
  const Recording bare = recording_of("flow_L_s", flow, 15);
  CHECK(blown(bare).status("FVC") == Status::rejected);
  CHECK(blown({.channels = {{"volume_L", integrated(bare.raw("flow_L_s"))}}}).status("FVC") ==
        Status::rejected);

  const double offset = GENERATE(0.05, 0.015, -0.04);
  const Trial corrected = blown(with_noise(
      Blow{.duration_s = 15}.edited([&](double /*t*/, double sound) { return sound + offset; }),
      "flow_L_s", 0.005));
  CHECK(findings(corrected) == "zero_corrected");
  CHECK(corrected.values.at("FVC") == near(4, 0.015));
}

TEST_CASE("Each kind of instrument gets its own BTPS correction") {
  const std::vector<Key> room{
      {"pressure_kPa", "101.3"}, {"temperature_C", "20"}, {"humidity_pct", "50"}};
  const Recording loop = with_keys(Blow().edited([](double t, double flow) {
    return flow + puff(t, {7, 8}, -4);
  }),
                                   room);
  const Values sensor =
      blown(with_keys(loop, {{"conditions", "ATP"}, {"sensor_temperature_C", "30"}})).values;
  CHECK(sensor.at("FVC") == near(4 * 1.108, 0.01));
  CHECK(sensor.at("FIVC") == near(4 * 1.115, 0.01));

  Recording bell = with_keys(loop, {{"conditions", "ATPS"}, {"spirometer_temperature_C", "28"}});
  bell.channels = {{"volume_L", integrated(loop.raw("flow_L_s"))}};
  CHECK(blown(bell).values.at("FVC") == near(4 * 1.057, 0.005));
  CHECK(blown(with_keys(bell, {{"inspired_temperature_C", "20"}})).values.at("FIVC") ==
        near(4 * 1.102, 0.01));
  CHECK_THROWS_WITH(blown(with_keys(loop, {{"conditions", "ATPS"}})),
                    Contains("spirometer_temperature_C is missing"));
}

TEST_CASE("A curve that is upside down or in the wrong unit is refused") {
  CHECK_THROWS_WITH(blown(Blow().edited([](double /*t*/, double flow) { return -flow; })),
                    Contains("wrong way"));
  CHECK_THROWS_WITH(blown(Blow().edited([](double t, double flow) {
                      return -flow + puff(t, {7, 8}, 4);
                    })),
                    Contains("wrong way"));
  CHECK_THROWS_WITH(blown(Blow().edited([](double /*t*/, double flow) { return 60 * flow; })),
                    Contains("check the units"));
}

TEST_CASE("What cannot be computed is left out") {
  const Trial silent = blown(recording_of(
      "flow_L_s", [](double) { return 0; }, 5));
  CHECK(findings(silent) == "no_blow");
  CHECK(silent.values.empty());
  const Trial cut = blown(Blow{.duration_s = 0.8}.as_flow());
  CHECK(cut.values.has("FEV0.5"));
  CHECK_FALSE(cut.values.has("FEV1"));
  CHECK(cut.status("FEV1") == Status::rejected);
}

TEST_CASE("Each standard has its own end of test and start limit") {
  const auto fvc_status = [](const Recording& recording, const char* standard, double age_y = 30) {
    return analysed_one("forced", recording, {standard, {{.age_y = age_y}}}).status("FVC");
  };
  const Recording brief = Blow{.tau_s = 0.4, .duration_s = 4}.as_flow();
  for (const char* standard : {"ats-ers-2019", "ecsc-1993", "iso-26782"})
    CHECK(fvc_status(brief, standard) == Status::acceptable);
  for (const char* standard : {"ats-ers-2005", "ats-1987", "south-african"})
    CHECK(fvc_status(brief, standard) == Status::usable);
  CHECK(fvc_status(brief, "ats-ers-2005", 9) == Status::acceptable);

  const Recording unending = Blow{.tau_s = 5, .duration_s = 15.5}.as_flow();
  CHECK(fvc_status(unending, "ats-ers-2019") == Status::acceptable);
  CHECK(fvc_status(unending, "ats-ers-2005") == Status::usable);

  const Recording hesitant = Blow{.fvc_L = 2}.edited([](double t, double flow) {
    return flow + puff(t, {-0.5, 0}, 0.12);
  });
  CHECK(fvc_status(hesitant, "ats-ers-2019") == Status::rejected);
  CHECK(fvc_status(hesitant, "ats-ers-2005") == Status::acceptable);
  CHECK(fvc_status(hesitant, "south-african") == Status::acceptable);
  CHECK(blown(Blow().as_flow(), "ats-1987").values.at("PEF") <
        0.97 * blown(Blow().as_flow()).values.at("PEF"));
}

}  // namespace pftlab::testing
