#include <random>

#include "apps/services/tables/interpret_table.hpp"
#include "modules/host/whole_draft.hpp"
#include "typed_study.hpp"

namespace pftlab::testing {
namespace {

const Date kToday = parse_date("2024-05-02");

struct Chance : std::mt19937 {
  using std::mt19937::mt19937;
  double between(double low, double high) {
    return low + (high - low) * ((*this)() / 4294967296.0);
  }
  /// Box and Muller's, so that a seed gives the same people with any library.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - between(0, 1)));
    return radius * std::cos(between(0, 2 * std::numbers::pi));
  }
  Subject adult() {
    const bool is_male = between(0, 1) < 0.5;
    return {is_male ? Sex::male : Sex::female, between(30, 78),
            (is_male ? 176 : 163) + between(-12, 12)};
  }
};

const Reading& usual_reading() {
  Registry::installed();
  static const Reading reading;
  return reading;
}

double predicted(const char* index, const Subject& subject) {
  return usual_reading().references.predicted_values({index}, subject).at(index);
}

Visit visit_of(Subject subject, int years_ago) {
  *subject.age_y -= years_ago;
  return {kToday - std::chrono::years(years_ago), subject};
}

Interpretation drafted(const Subject& subject, Values values, const std::vector<Visit>& earlier) {
  values.set_ratio("FEV1_FVC", "FEV1", "FVC");
  const std::array<MeasuredStage, 1> stages{{{Stage(), {values}}}};
  const TestResult result{.values = values};
  return whole_draft({subject, usual_reading(), stages[0].measured, {}, stages, {&result}},
                     {.date = kToday, .earlier = earlier});
}

/// The shares in per cent that get `decline` and `urgent` at the last of six yearly visits. Between
/// visits FEV1 and FVC scatter by 4 %, with a correlation of 0.8, and TLCO by as much.
std::pair<double, double> followed_for_five_years(int count, double times_the_usual_loss,
                                                  bool with_transfer) {
  Chance chance(1);
  int declining = 0;
  int urgent = 0;
  for (int person = 0; person < count; ++person) {
    const Subject subject = chance.adult();
    const double size = 1 + 0.11 * std::clamp(chance.normal(), -1.6, 2.5);
    const double first_fev1_L = predicted("FEV1", visit_of(subject, 5).subject);
    std::vector<Visit> visits;
    for (int years_ago = 5; years_ago >= 0; --years_ago) {
      Visit& visit = visits.emplace_back(visit_of(subject, years_ago));
      const double effort = chance.normal();
      const double fev1_L =
          first_fev1_L - times_the_usual_loss * (first_fev1_L - predicted("FEV1", visit.subject));
      visit.values.set("FEV1", size * fev1_L * (1 + 0.04 * effort));
      visit.values.set("FVC", size * predicted("FVC", visit.subject) *
                                  (1 + 0.04 * (0.8 * effort + 0.6 * chance.normal())));
      if (with_transfer)
        visit.values.set("TLCO",
                         size * predicted("TLCO", visit.subject) * (1 + 0.04 * chance.normal()));
    }
    const Interpretation draft =
        drafted(subject, visits.back().values, {visits.begin(), visits.end() - 1});
    declining += draft.statement("decline") != nullptr ? 1 : 0;
    urgent += draft.is_urgent() ? 1 : 0;
  }
  return {100.0 * declining / count, 100.0 * urgent / count};
}

}  // namespace

TEST_CASE("Few of 10,000 healthy people are said to decline") {
  const auto [declining_pct, urgent_pct] = followed_for_five_years(10'000, 1, false);
  const auto [with_transfer_pct, urgent_with_it_pct] = followed_for_five_years(10'000, 1, true);
  const double found_pct = followed_for_five_years(10'000, 3, false).first;
  fmt::print(
      "Of healthy people, decline {} %, with TLCO {} %; urgent {} %; of fast decliners {} %\n",
      declining_pct, with_transfer_pct, urgent_pct, found_pct);
  CHECK(declining_pct <= 5);
  CHECK(urgent_pct <= 0.1);
  CHECK(urgent_with_it_pct <= 0.1);
  CHECK(found_pct > 5 * declining_pct);
}

TEST_CASE(
    "No headline is falsely normal, none gets milder as a result gets worse, and no fall can be "
    "hidden") {
  Chance chance(2);
  int falls = 0;
  int normals = 0;
  for (int person = 0; person < 3000; ++person) {
    const Subject subject = chance.adult();
    const auto share = [&] {
      return chance.between(0, 1) < 0.7 ? chance.between(0.9, 1.1) : chance.between(0.25, 0.9);
    };
    Values values{{"FVC", share() * predicted("FVC", subject)}};
    values.set("FEV1", std::min(0.95 * values.at("FVC"), share() * predicted("FEV1", subject)));
    if (person % 2 == 0) values.set("TLCO", share() * predicted("TLCO", subject));
    if (person % 3 == 0) values.set("MIP", 9 * share());
    std::vector<Visit> earlier;
    for (int years_ago = 1; years_ago <= person % 5; ++years_ago) {
      Visit& visit = earlier.emplace_back(visit_of(subject, years_ago));
      for (const auto& [index, value] : values)
        visit.values.set(index, value * chance.between(0.95, 1.22));
    }
    const Interpretation draft = drafted(subject, values, earlier);
    const std::string headline = draft.statements.front().text.text();
    INFO("person " << person << ": " << draft.draft());
    const bool has_fallen = draft.statement("decline") != nullptr;
    const bool has_low = std::ranges::any_of(values, [&](const auto& one) {
      const auto score = usual_reading().references.score(one.first, one.second, subject);
      return score && score->low();
    });
    if (has_low || has_fallen || draft.is_urgent())
      CHECK_THAT(headline, !Contains("normal", Catch::CaseSensitive::No));
    normals += headline.starts_with("Normal") ? 1 : 0;

    for (const auto& [index, value] : values) {
      Values worse = values;
      worse.set(index, 0.8 * value);
      if (index == "FVC") worse.set("FEV1", 0.8 * values.at("FEV1"));
      INFO("a lower " << index);
      CHECK(drafted(subject, worse, earlier).gravity >= draft.gravity);
    }
    if (!has_fallen) continue;
    ++falls;
    Visit& older = earlier.emplace_back(visit_of(subject, 5));
    for (const auto& [index, value] : values)
      older.values.set(index, value * chance.between(0.5, 1.5));
    CHECK(drafted(subject, values, earlier).statement("decline") != nullptr);
  }
  CHECK(falls > 300);
  CHECK(normals > 300);
}

TEST_CASE("A row of a table gets the findings of a report") {
  Chance chance(3);
  const Reading reading{
      .references = usual_reading().references,
      .scheme = GENERATE(Scheme::ers_ats_2022, Scheme::gold, Scheme::ats_ers_2005)};
  std::string table = "sex,age_y,height_cm,group,hb_g_dL,FEV1,FVC,TLC,RV,DLCO\n";
  std::vector<std::string> expected;
  for (int person = 0; person < 600; ++person) {
    const Subject subject = chance.adult();
    const double fvc_L = chance.between(0.25, 1.45) * predicted("FVC", subject);
    const double fev1_L = chance.between(0.5, 0.9) * fvc_L;
    const double rv_L = chance.between(0.7, 1.9) * predicted("RV", subject);
    const double dlco = chance.between(0.3, 1.1) * predicted("DLCO", subject);
    const std::string group = std::array{"", "caucasian", "se_asian"}.at(person % 3);
    const std::string hb = person % 10 == 0 ? "7.2" : "";
    const bool has_more = person % 2 == 0;
    table += fmt::format("{},{},{},{},{},{},{},{}\n", to_string(*subject.sex), *subject.age_y,
                         *subject.height_cm, group, hb, fev1_L, fvc_L,
                         has_more ? fmt::format("{},{},{}", fvc_L + rv_L, rv_L, dlco) : ",,");
    TypedStudy typed{
        .keys = {fact::kSex(to_string(*subject.sex)), fact::kAge(*subject.age_y),
                 fact::kHeight(*subject.height_cm), fact::kGroup(group), fact::kHb(hb)},
        .spirometry = {{"FEV1", fev1_L}, {"FVC", fvc_L}}};
    if (has_more)
      typed.others = {{"plethysmography", {{"TLC", fvc_L + rv_L}, {"RV", rv_L}}},
                      {"dlco", {{"DLCO", dlco}}}};
    std::vector<std::string> ids;
    const Study study = analyse_study(typed.recordings(), {.reading = reading});
    for (const Statement& one : study.interpretation.statements) {
      if (one.id != "typed") ids.push_back(one.id);
    }
    expected.push_back(joined(ids, " "));
  }
  std::string output;
  interpret_table(TextLines::from_text("table", table), {.reading = reading},
                  [&](std::string_view text) { output += text; });
  const auto rows = split(output, "\n");
  CHECK_THAT(rows.at(0), Catch::EndsWith("note,DLCO_Hb_z,TLCO_Hb_z,findings"));
  for (std::size_t k = 0; k < expected.size(); ++k)
    CHECK_THAT(rows.at(k + 1), Catch::EndsWith("," + expected[k]));
}

}  // namespace pftlab::testing
