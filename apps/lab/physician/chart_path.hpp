#pragma once

#include "apps/lab/core/rows.hpp"
#include "apps/study/study.hpp"

namespace pftlab {

/// The pattern chart's three questions as this study answers them: question, answer, evidence,
/// tone.
QList<Rows::Row> chart_path(const Study& study);

}  // namespace pftlab
