#include "apps/services/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include <QRegularExpression>
#include "apps/services/report/plot/plot_painter.hpp"
#include "apps/services/report/sections.hpp"
#include "apps/services/study/views/study_plots.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

void check_pages(const std::vector<std::string>& pages) {
  std::vector<std::string> known{"all", "trends"};
  for (const auto& test : Registry::installed().tests()) known.push_back(test->info().id);
  for (const std::string& page : pages) {
    if (std::ranges::count(known, page) == 0)
      throw InputError(phrase("{} is not a page; use {}", excerpt(page), joined(known)));
  }
}

Document::Frame frame_for(const Study& study, const ReportOptions& options) {
  Document::Frame frame{options.letterhead, shown(options.layout.title)};
  frame.head = to_qt(options.layout.head);
  frame.foot = to_qt(options.layout.foot);
  if (study.interpretation.is_urgent()) frame.stamps << shown("URGENT");
  if (!options.signature) frame.stamps << shown("PRELIMINARY");
  if (options.signature && options.signature->version > 1) frame.stamps << shown("AMENDED");
  if (study.simulated) frame.stamps << shown("SIMULATED");
  QStringList identity{to_qt(study.person.name), to_qt(study.person.id),
                       study.person.test_date ? figure(to_string(*study.person.test_date)) : ""};
  identity.removeAll("");
  frame.footer = identity.join(" · ");
  return frame;
}

using Part = Layout::Part;

bool is_over_time(Part part) { return part == Part::visits || part == Part::trends; }

/// With the headline where it has neither that nor the interpretation, and with only one of them.
std::vector<Part> parts_of(const Layout& layout) {
  std::vector<Part> parts = layout.parts;
  if (layout.has(Part::interpretation))
    std::erase(parts, Part::headline);
  else if (!layout.has(Part::headline))
    parts.push_back(Part::headline);
  return parts;
}

/// Of those that should share the page with the results.
double height_of(std::span<const Part> parts, const Document& document, const Study& study,
                 const ReportOptions& options) {
  double height = 0;
  for (const Part part : parts) {
    if (part == Part::dosing)
      height += dosing_height(document, study);
    else if (part == Part::interpretation || part == Part::headline)
      height += closing_height(document, study, options);
    else
      height += note_height(document, study, options, part);
  }
  return height;
}

}  // namespace

std::string render_report(const Study& study, const ReportOptions& options) {
  check_pages(options.pages);
  start_headless_qt();
  const ForTheReport language;
  Document document(frame_for(study, options));
  draw_identity(document, study);

  const auto is_asked_for = [&](const std::string& page) {
    return std::ranges::count(options.pages, page) + std::ranges::count(options.pages, "all") > 0;
  };
  std::vector<Part> parts = parts_of(options.layout);
  if (is_asked_for("trends") && std::ranges::none_of(parts, is_over_time))
    parts.insert(parts.end(), {Part::visits, Part::trends});
  if (!options.layout.has(Part::trials)) parts.push_back(Part::trials);

  for (auto part = parts.cbegin(); part != parts.cend(); ++part) {
    switch (*part) {
      case Part::results:
        draw_results(document, study, options,
                     height_of({part + 1, parts.cend()}, document, study, options));
        break;
      case Part::dosing: draw_dosing(document, study); break;
      case Part::interpretation:
      case Part::headline: draw_closing(document, study, options); break;
      case Part::plain: draw_plain_words(document, study); break;
      case Part::visits:
      case Part::trends: {
        const auto end = std::find_if_not(part, parts.cend(), is_over_time);
        draw_over_time(document, study, options, {part, end}, is_asked_for("trends"));
        part = end - 1;
        break;
      }
      case Part::trials:
        for (const Section& section : study.sections) {
          if (options.layout.has(Part::trials) || is_asked_for(section.info().id))
            draw_trial_pages(document, section, options.letterhead.cm_h2o);
        }
        break;
      default: draw_note(document, study, options, *part);
    }
  }
  return document.finish();
}

std::string report_file_name(const std::string& patient_id, const std::string& day) {
  static const QRegularExpression unsafe(R"([^\p{L}\p{N}]+)");
  const QString id = to_qt(patient_id).split(unsafe, Qt::SkipEmptyParts).join(u'-').left(60);
  return fmt::format("{}{}{}.pdf", id.isEmpty() ? "report" : id.toStdString(),
                     day.empty() ? "" : "_", day);
}

}  // namespace pftlab
