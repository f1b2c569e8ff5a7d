#pragma once

#include "apps/services/report/document.hpp"
#include "apps/services/study/views/result_tables.hpp"

namespace pftlab {

// The parts of the report, in the order of the page.

void draw_identity(Document& document, const Study& study);

double table_height(const Document& document, const ResultTable& table, double width);
void draw_table(Document& document, QPointF top_left, double width, const ResultTable& table,
                bool cm_h2o);

/// The volume tables and the figures, side by side, within `height` if they can be.
void draw_volumes_and_curves(Document& document, const Study& study,
                             std::span<const ResultTable> tables, double height, bool cm_h2o);

/// Its outcome, its steps and their plot. Nothing for a study without a dosing.
double dosing_height(const Document& document, const Study& study);
void draw_dosing(Document& document, const Study& study);

/// Whether every recording that answers this key says yes. Nothing if none answers.
std::optional<bool> said_of_all(const Study& study, const FlagFact& key);

/// Comments, trends in words, interpretation and signature.
double closing_height(const Document& document, const Study& study, const ReportOptions& options);
void draw_closing(Document& document, const Study& study, const ReportOptions& options);

void draw_trial_pages(Document& document, const Section& section, bool cm_h2o);
void draw_trend_page(Document& document, const Study& study, const ReportOptions& options);

/// Those of the study with its earlier visits.
std::vector<Trend> trends_of(const Study& study, const ReportOptions& options);

}  // namespace pftlab
