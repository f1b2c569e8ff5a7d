#pragma once

#include "apps/gui/core/rows.hpp"
#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

/// The pattern chart's three questions as this study answers them: question, answer, evidence,
/// tone.
QList<Rows::Row> chart_path(const Study& study);

}  // namespace pftlab
