#pragma once

#include "apps/gui/core/rows.hpp"
#include "db/store/studies/studies.hpp"

namespace pftlab {

QByteArrayList study_roles();
/// number, name, detail, request, ordered, status, tone, finished
QList<Rows::Row> study_rows(const std::vector<StudyLine>& lines);

}  // namespace pftlab
