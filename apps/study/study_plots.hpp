#pragma once

#include "apps/study/study.hpp"
#include "models/interpretation/trend.hpp"

namespace pftlab {

/// The best curves before and after bronchodilator in one figure, with the predicted values marked.
std::optional<Plot> summary_plot(const Study& study, Plot::Kind kind);

/// The study as one of a person's visits: the values that its headline rests on.
Visit visit_of(const Study& study, Date date);

/// Those of FEV1, FVC and TLC that were measured at least twice.
std::vector<Trend> main_trends(std::span<const Visit> visits, const References& references);

Plot trend_plot(const Trend& trend);

}  // namespace pftlab
