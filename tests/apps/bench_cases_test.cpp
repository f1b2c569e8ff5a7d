#include "apps/services/report/report.hpp"
#include "apps/services/study/views/result_tables.hpp"
#include "apps/services/study/views/study_plots.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

Recording bench_blow(double fvc_L, const std::vector<Key>& keys) {
  Recording blow = Blow{fvc_L}.as_flow();
  blow.source = fmt::format("blow {}", fvc_L);
  blow.set(std::vector<Key>{{"sex", "male"}, {"age_y", "50"}, {"height_cm", "172"}});
  blow.set(keys);
  return blow;
}

}  // namespace

TEST_CASE("The answers at Prepare qualify the draft") {
  const auto draft = [](const std::vector<Key>& keys) {
    return analyse_study({bench_blow(4, keys)}, {}).interpretation.draft();
  };
  CHECK_THAT(
      draft({{"drugs", "saba:1 ics:2"}}),
      Contains("salbutamol (1 h before). So the baseline is on treatment") && !Contains("steroid"));
  CHECK_THAT(draft({{"hours_since_cigarette", "0.33"}}),
             Contains("The last cigarette was 20 min before"));
  CHECK_THAT(draft({{"contraindications", "heart-attack | the ward"}}),
             Contains("Heart attack in the last week (agreed by the ward)"));
  CHECK(draft({{"drugs", "saba:6 laba"},
               {"hours_since_cigarette", "2"},
               {"contraindications", "none"}}) == draft({}));
  CHECK_THROWS_WITH(draft({{"drugs", "aspirin:1"}}), Contains("saba"));
}

TEST_CASE("A grade that an overrule has raised says so, and a dropped trial can be brought back") {
  const auto with = [](const char* overrule) {
    Recording third = bench_blow(3.9, {{"overrule", overrule}});
    // It is cut off long before its plateau.
    for (Channel& channel : third.channels)
      channel.signal.samples.resize(channel.signal.size() / 3);
    return analyse_study({bench_blow(4, {}), bench_blow(3.95, {}), third}, {});
  };
  REQUIRE(with("").sections.at(0).result.grade_text("FVC") == "B");
  const Study accepted = with("1=acceptable:good enough");
  CHECK(accepted.sections.at(0).result.grade_text("FVC") == "A*");
  CHECK_THAT(text_of(result_tables(accepted).at(0).grades), Contains("FVC A*"));
  CHECK_THAT(accepted.interpretation.draft(), Contains("the grade A for FVC"));
  CHECK(with("1=rejected:dropped|1=restored").interpretation.draft() ==
        with("").interpretation.draft());
}

TEST_CASE("After a challenge the report draws the loop at the provoking dose, by its name") {
  const auto dosed = [](double fvc_L, const char* dose) {
    return bench_blow(fvc_L, {{"agent", "methacholine"}, {"dose_ug", dose}});
  };
  const Study study = analyse_study({bench_blow(4, {}), dosed(3.99, "0"), dosed(3.8, "7"),
                                     dosed(3, "29"), bench_blow(3.9, {{"phase", "post"}})},
                                    {});
  CHECK(text_of(summary_plot(study, Plot::Kind::flow_volume)->series.at(1).label) ==
        "After methacholine 29 µg");
}

TEST_CASE("A report's trial pages say what was seen, and hold no coaching") {
  Recording early = bench_blow(4, {});
  for (Channel& channel : early.channels) channel.signal.samples.resize(channel.signal.size() / 3);
  const Study study = analyse_study({early}, {});
  const Finding& finding = study.sections.at(0).result.trials.at(0).findings.at(0);
  CHECK_THAT(pdf_text(render_report(study, {.pages = {"all"}})),
             Contains("early end") && !Contains(text_of(finding.advice).substr(0, 30)));
}

}  // namespace pftlab::testing
