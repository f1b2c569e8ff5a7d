#pragma once

#include <QDateTime>
#include <string_view>

#include "apps/services/report/plot/qt_text.hpp"
#include "models/words/calendar.hpp"
#include "models/words/phrase.hpp"

namespace pftlab {

QString capitalised(QString text);
/// With a capital and a full stop.
QString sentence(const Phrase& words);
/// An id such as `early-stop` or `early_end`, as words with a capital.
QString label_of(std::string_view id);

inline QDateTime to_qt(Moment time) {
  return QDateTime::fromMSecsSinceEpoch(time.time_since_epoch().count());
}

}  // namespace pftlab
