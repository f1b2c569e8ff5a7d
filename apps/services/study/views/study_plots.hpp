#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "models/interpretation/trend.hpp"

namespace pftlab {

/// The best curves of the baseline and of one later stage in one figure, with the predicted values
/// marked.
std::optional<Plot> summary_plot(const Study& study, Plot::Kind kind);

/// The blow that empties the predicted FVC at one time constant, and so gives the predicted FEV1.
/// Equations predict no curve, so this is a guide for the eye.
std::optional<Series> predicted_curve(const Study& study, Plot::Kind kind);

/// The best loops and the predicted one, each hung from its own TLC; from full inspiration where no
/// TLC was measured.
std::optional<Plot> loops_at_lung_volume(const Study& study);

/// The study as one of a person's visits: the values that its headline rests on.
Visit visit_of(const Study& study, Date date);

/// Those that the tests ask for, where they were measured at least twice.
std::vector<Trend> main_trends(const Study& study, std::span<const Visit> visits);

Plot trend_plot(const Trend& trend);

}  // namespace pftlab
