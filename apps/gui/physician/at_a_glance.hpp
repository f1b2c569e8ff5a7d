#pragma once

#include "apps/gui/core/rows.hpp"
#include "apps/services/report/number_text.hpp"
#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

/// label, value, score, last, tone: the first index of each table that is followed over time, and
/// those of the pattern, each beside the last visit's.
QList<Rows::Row> main_numbers(const Study& study, NumberText numbers);

/// label, volume, fall: the steps of a dosing.
QList<Rows::Row> dosing_steps(const Study& study);

}  // namespace pftlab
