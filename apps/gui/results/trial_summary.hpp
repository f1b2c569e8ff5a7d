#pragma once

#include <QStringList>
#include "apps/gui/core/open_study.hpp"
#include "apps/gui/core/rows.hpp"

namespace pftlab {

// What stands under a table of trials, whose columns are `indices`.

QStringList cells_for(const Values& values, const std::vector<std::string>& indices);
/// title, numbers, strong. `section` is null before the first trial.
QList<Rows::Row> summary_rows(const OpenStudy& open, const Section* section, const TestInfo& test,
                              const std::vector<std::string>& indices);
/// The latest that has any of them. Null if none has.
const Visit* last_visit_with(const OpenStudy& open, const std::vector<std::string>& indices);
/// How closely the acceptable trials agree, such as "within 40 mL". Empty for fewer than two.
QString agreement_of(const Section& section, const std::string& index);

}  // namespace pftlab
