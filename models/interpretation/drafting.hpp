#pragma once

#include "models/interpretation/draft_rules.hpp"
#include "models/interpretation/interpretation.hpp"

namespace pftlab {

/// A draft as it is being written. Each part below adds its statements.
struct Drafting {
  const Subject& subject;
  const Reading& reading;
  const Circumstances& circumstances;
  const Measurements& pre;
  const Measurements& post;
  Measurements lead;  ///< What the pattern is read from.
  bool reads_slow_vc = false;
  Interpretation result;

  std::optional<double> value(std::string_view index) const { return lead.values.find(index); }
  std::optional<Score> score(std::string_view index) const {
    return reading.references.score(index, value(index), subject, lead.method_name);
  }
  bool is_low(std::string_view index) const { return score(index) && score(index)->low(); }
  bool is_high(std::string_view index) const { return score(index) && score(index)->high(); }
  bool has_said(std::string_view id) const { return result.statement(id) != nullptr; }
  bool obstructed() const { return result.lows.ratio == true; }
  std::string_view ratio_index() const { return reads_slow_vc ? "FEV1_VC" : "FEV1_FVC"; }
  std::string_view capacity_index() const { return reads_slow_vc ? "VC" : "FVC"; }
  /// The index, or the view of it that this lab is shown.
  std::string shown(std::string_view index) const;
  std::optional<double> of_either_stage(std::string_view index) const;
  std::optional<double> bmi() const;
  /// The slow VC, if it is well above the FVC.
  std::optional<double> larger_slow_vc_L() const;
  /// FEV1 over that, against its own limit or else that of FEV1/FVC.
  std::optional<Score> slow_ratio() const;

  /// `indices` are those that it rests on.
  Statement& say(std::string id, const Phrase& text, std::vector<Phrase> reasons,
                 std::initializer_list<std::string_view> indices = {});
};

// In the order in which they are written, since each may look at those before.
void check_height(Drafting& draft);
void describe_bronchodilator(Drafting& draft);
void describe_volumes(Drafting& draft);
void describe_airways(Drafting& draft);
void describe_spirometry(Drafting& draft);
void describe_change(Drafting& draft);
void describe_limits(Drafting& draft);
void describe_blood(Drafting& draft);
void describe_resection(Drafting& draft);
void describe_urgency(Drafting& draft);
void write_headline(Drafting& draft);

}  // namespace pftlab
