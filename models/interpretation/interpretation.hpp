#pragma once

#include <map>

#include "models/interpretation/chart.hpp"
#include "models/interpretation/response.hpp"
#include "models/interpretation/trend.hpp"
#include "models/study/stage.hpp"

namespace pftlab {

/// All that is reported for one stage of a study.
struct Measurements {
  Values values;
  VolumeMethod method = VolumeMethod::plethysmography;  ///< Of the static volumes in `values`.
  std::map<std::string, char> grades;
  std::optional<double>
      largest_slow_vc_L;         ///< Of any test; `values` has the one linked to its TLC.
  bool tlc_is_disputed = false;  ///< As by another method. The chart goes without it.
  std::string tracer;            ///< The gas against which `trapped_gas` was found.
  bool ended_early = false;      ///< The blow that gave the FVC reached no plateau.
  std::string method_name;       ///< Of the test that gave the static volumes.
  bool is_lower_bound = false;   ///< Its gas had not finished mixing.
};

struct MeasuredStage {
  Stage stage;
  Measurements measured;
};

/// The choices that turn numbers into words.
struct Reading {
  References references;
  Scheme scheme = Scheme::ers_ats_2022;
  std::optional<ResponseCriterion> response;  ///< In place of the scheme's own.
  double highest_raw_kPa_s_L = 0.3;           ///< In adults; unconfirmed.
  std::string own_equations;  ///< The text of those that `references` prefers, for a signed report.

  ResponseCriterion response_criterion() const {
    return response.value_or(scheme == Scheme::ats_ers_2005 ? kResponse2005
                             : scheme == Scheme::ecsc_1993  ? kResponse1993
                                                            : kResponse2022);
  }
};

enum class Gravity { none, mild, marked, severe, urgent };

/// By the bands of ERS/ATS 2022, or by the share of predicted where there is no z.
Gravity gravity_of(const Score& score);

/// One sentence of the draft, and the values against limits that it rests on.
struct Statement {
  std::string id;
  Phrase text;
  std::vector<Phrase> reasons;
  Values values;  ///< The numbers that it rests on.

  /// For a plugin's abnormal finding: how a headline that would say "normal" names it, such as
  /// "gas transfer is reduced".
  Phrase in_headline;
  Gravity gravity = Gravity::mild;  ///< Of that finding.
  Phrase urgent;                    ///< Why it should reach a physician today, if it should.

  static Statement of(std::string id, Phrase text, std::vector<Phrase> reasons,
                      Values values = {}) {
    return {std::move(id), std::move(text), std::move(reasons), std::move(values)};
  }
};

/// What else the draft reads.
struct Circumstances {
  std::optional<double> weight_kg;
  std::optional<double> arm_span_cm;

  std::optional<Date> date;
  std::vector<Visit> earlier;
  /// Every grade on the page, each with its label. If empty, those of the two stages.
  std::vector<std::pair<Phrase, char>> grades;
  std::vector<Statement> further;  ///< Of the plugins, and of the check of the whole study.
  bool is_repeatable = true;       ///< Some tests grade single trials, so their A does not say so.
  std::vector<std::string> units;  ///< The lab's choices, where an index has views.
  bool is_in_doubt = false;        ///< Its instruments may have read wrongly.
};

struct Interpretation {
  std::optional<Pattern> pattern;
  std::string severity;
  Lows lows;  ///< The path through the chart.
  std::optional<Response> response;
  std::vector<Statement> statements;  ///< The headline first.
  ChartScores scores;                 ///< Those that `lows` were read from.

  Gravity gravity = Gravity::none;  ///< Of the gravest thing that the headline names.

  const Statement* statement(std::string_view id) const;
  bool is_urgent() const { return statement("urgent") != nullptr; }
  /// The headline, a line for each test, the comparison and the limits, for a physician to edit and
  /// sign.
  std::string draft() const {
    const ForTheReport language;
    return worded(words());
  }
  Phrase words() const;
};

ChartScores chart_scores(const Subject& subject, const Measurements& measured,
                         const Reading& reading);

/// Either phase may be empty. The headline is that before the bronchodilator, but under GOLD that
/// after.

Interpretation interpret(const Subject& subject, const Measurements& pre, const Measurements& post,
                         const Reading& reading, const Circumstances& circumstances = {});

/// The headline, then the findings by their weight, then the limits of the test.
void put_in_order(std::vector<Statement>& statements);

}  // namespace pftlab
