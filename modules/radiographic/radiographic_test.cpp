// TLC from a postero-anterior and a lateral film (ECSC 1993, 3.9).

#include "modules/radiographic/radiographic_test.hpp"

#include "models/signal/statistics.hpp"
#include "models/words/text.hpp"
#include "modules/radiographic/facts.hpp"
#include "modules/radiographic/films.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::radiographic {
namespace {

constexpr double kReadersAgree = 0.05;
// The standard asks for 185 cm. Within these, the areas change by under 1 %.
constexpr Range kDistance_cm{180, 190};

constexpr Fault kDeformed{"deformed_chest", Status::rejected,
                          "Films cannot give the TLC of a deformed chest or spine: measure it."};
constexpr Fault kDistance{"film_distance", Status::rejected,
                          "Planimetry holds only for films taken from 185 cm: use the ellipses, "
                          "with the films' own magnification."};

std::string posture_on(const Recording& films) {
  const auto stated = films.choice(fact::kFilmPosture);
  return stated ? std::array{"standing", "sitting", "lying down"}.at(*stated)
                : "in a posture that is not stated";
}

void add_caveats(TestResult& result, std::span<const Trial* const> pool,
                 std::span<const Recording> recordings, const StudyContext& context) {
  std::vector<std::string> ways;
  std::vector<std::string> postures;
  for (const Trial* trial : pool) {
    const Recording& films = recordings[trial->recording];
    add_once(ways, trial->values.has("lung_area") ? "planimetry" : "ellipses");
    add_once(postures, posture_on(films));
    if (!films.text(fact::kDeformity))
      add_once(result.notes, "The chest and the spine are taken to have a normal shape.");
    if (!films.text(fact::kFilmDistance) && trial->values.has("lung_area"))
      add_once(result.notes, "The films are taken to have been made from 185 cm.");
  }
  result.remarks.push_back(
      phrase("An estimate by {}, from films taken {}. In health it is good to about 0.21 L.",
             Phrase(joined(ways, " and ")), Phrase(joined(postures, " and "))));
  if (context.obstruction == true)
    result.remarks.emplace_back("The method is advised only for healthy people.");
}

class RadiographicTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording,
                             const Request& /*request*/) const override {
    Trial trial{.values = estimate_from_films(recording)};
    trial.judge("TLC", Status::acceptable);
    posture_on(recording);
    const double distance_cm = recording.number(fact::kFilmDistance).value_or(185);
    if (trial.values.has("lung_area") && !kDistance_cm.holds(distance_cm))
      report(trial, "TLC", kDistance, 0);
    if (recording.flag(fact::kDeformity)) report(trial, "TLC", kDeformed, 0);
    if (trial.status("TLC") == Status::rejected) trial.values.erase("TLC");
    return {trial};
  }

  void summarise(TestResult& result, std::span<const Recording> recordings,
                 const Request& request) const override {
    const auto pool = best_available(result.trials, "TLC");
    if (pool.empty()) {
      const Phrase why = latest_words(result.trials, "Every reading was rejected.");
      result.withhold({"TLC"}, phrase("TLC: {}", why));
      result.next = NextStep{NextStep::Action::stop, why};
      return;
    }
    const std::vector<double> estimates_L = values_of(pool, "TLC");
    result.values.set("TLC", mean(estimates_L));
    result.next = {NextStep::Action::done, "Done. Where it matters, measure TLC as well."};
    add_caveats(result, pool, recordings, request.context);
    if (pool.size() < 2) return;
    result.repeatable = within_limit(spread(estimates_L), kReadersAgree * mean(estimates_L));
    if (!*result.repeatable)
      result.remarks.push_back(
          phrase("The readings give {:.2f} to {:.2f} L, and should agree within 5 %.",
                 smallest(estimates_L), largest(estimates_L)));
  }

  std::vector<Plot> plots(const TestResult& /*result*/,
                          std::span<const Recording> /*recordings*/) const override {
    return {};
  }

 private:
  static TestInfo described() {
    TestInfo info{
        .id = "radiographic",
        .title = "Radiographic TLC",
        .role = TestInfo::Role::volumes,
        .method = VolumeMethod::estimate,
        .standards = {{"ecsc-1993", "ECSC 1993"}},
        .main_indices = {"TLC", "lung_area", "chest_volume"},
        .facts = fact::all(),
        .short_title = "Films",
        .section = {"radiographic", "Radiographic estimate", kVolumesPlace + 90, {{"TLC"}}},
        .naming = {"radiograph", {{"TLC", ""}}},
        .recognised_by = "lateral_lung_cm2",
        .readings = {&fact::kFilmPosture, &fact::kFilmDistance, &fact::kDeformity,
                     &fact::kRightLung, &fact::kLeftLung, &fact::kLateralLung, &fact::kWidths,
                     &fact::kDepths, &fact::kHeights, &fact::kMagnification, &fact::kHeart,
                     &fact::kDomes, &fact::kBlood, &fact::kTissue}};

    return info;
  }

  TestInfo info_ = described();
};

}  // namespace

std::shared_ptr<const Test> radiographic_test() { return std::make_shared<RadiographicTest>(); }

std::optional<Statement> estimated_tlc(const StudyResults& study) {
  for (const auto& [stage, measured] : study.stages) {
    const auto tlc_L = measured.values.find("TLC");
    if (!tlc_L || measured.method_name != "radiograph") continue;
    const auto score = study.score("TLC", stage);
    const bool is_low = score && score->low();
    Statement said = Statement::of(
        "",
        phrase(is_low ? "The films give an estimated TLC of {:.2f} L. That is low, but only a "
                        "measured TLC can establish restriction."
                      : "The films give an estimated TLC of {:.2f} L, on which the pattern does "
                        "not rest.",
               *tlc_L),
        {"No gas was measured (ECSC 1993, 3.9)"}, {{"TLC", *tlc_L}});
    if (is_low) said.in_headline = "the TLC that is estimated from the films is low";
    return said;
  }
  return std::nullopt;
}

}  // namespace pftlab::radiographic
