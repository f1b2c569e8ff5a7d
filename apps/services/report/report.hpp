#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "models/interpretation/trend.hpp"

namespace pftlab {

/// What is the same on every report of a lab.
struct Letterhead {
  std::string lab;
  std::string logo;  ///< The path of a PNG or JPEG file.
  bool letter_paper = false;
  bool cm_h2o = false;
};

struct Signature {
  std::string physician;
  std::string time;
  int version = 1;
  std::string amendment;  ///< Why this version replaces the one before.
};

struct ReportOptions {
  Letterhead letterhead;
  std::vector<std::string> pages;  ///< Tests whose every trial is shown, `trends`, or `all`.
  std::vector<Visit> earlier;
  std::optional<std::string> interpretation;  ///< The physician's, in place of the draft.
  std::optional<Signature> signature;         ///< Without one, the report is preliminary.
};

/// The bytes of a PDF. Needs no display.
std::string render_report(const Study& study, const ReportOptions& options);

}  // namespace pftlab
