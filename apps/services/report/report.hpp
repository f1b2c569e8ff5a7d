#pragma once

#include "apps/services/report/layout.hpp"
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
  Layout layout = find_layout({}, kUsualLayout);
  bool is_extract = false;  ///< Of a report that was signed in another layout.
};

/// The bytes of a PDF. Needs no display.
std::string render_report(const Study& study, const ReportOptions& options);

/// Such as `V-12_2027-01-02.pdf`. It holds nothing that a file system or a shell would trip on.
std::string report_file_name(const std::string& patient_id, const std::string& day);

}  // namespace pftlab
