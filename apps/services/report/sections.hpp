#pragma once

#include <span>
#include "apps/services/report/document.hpp"
#include "apps/services/study/views/result_tables.hpp"

namespace pftlab {

// The parts of a report.

void draw_identity(Document& document, const Study& study);

/// Whether every recording that answers this key says yes. Nothing if none answers.
std::optional<bool> said_of_all(const Study& study, const FlagFact& key);

double table_height(const Document& document, const ResultTable& table, double width);
void draw_table(Document& document, QPointF top_left, double width, const ResultTable& table,
                const ReportOptions& options);

/// Those that the layout shows, with its rows in its order.
std::vector<ResultTable> tables_for(const Study& study, const Layout& layout);

/// The tables and their curves. The curves shrink to leave `reserved` of the page, if they can.
void draw_results(Document& document, const Study& study, const ReportOptions& options,
                  double reserved);

/// The volume tables and the figures, side by side, within `height` if they can be.
void draw_volumes_and_curves(Document& document, const Study& study,
                             std::span<const ResultTable> tables, double height,
                             const ReportOptions& options);

/// Its outcome, its steps and their plot. Nothing for a study without a dosing.
double dosing_height(const Document& document, const Study& study);
void draw_dosing(Document& document, const Study& study);

/// The comment, the history, the drugs, how it was tested, or the earlier values.
double note_height(const Document& document, const Study& study, const ReportOptions& options,
                   Layout::Part part);
void draw_note(Document& document, const Study& study, const ReportOptions& options,
               Layout::Part part);

/// The interpretation or its headline, what no layout may leave out, and the signature.
double closing_height(const Document& document, const Study& study, const ReportOptions& options);
void draw_closing(Document& document, const Study& study, const ReportOptions& options);

void draw_plain_words(Document& document, const Study& study);

void draw_trial_pages(Document& document, const Section& section, bool cm_h2o);

/// Up to three plots in a row.
void draw_plot_rows(Document& document, const std::vector<Plot>& plots, std::size_t per_row);

/// The table of visits, the plots over time, or both. Without an earlier visit it draws nothing,
/// unless it is `asked_for`.
void draw_over_time(Document& document, const Study& study, const ReportOptions& options,
                    std::span<const Layout::Part> parts, bool asked_for);

}  // namespace pftlab
