#include "apps/gui/engineer/tool_list.hpp"

#include "apps/gui/core/translation.hpp"
#include "calibration/tool_register.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
ToolList::ToolList(Backstage& backstage, Equipment& equipment)
    : backstage_(backstage), equipment_(equipment) {
  connect(&equipment, &Equipment::refreshed, this, &ToolList::show);
}

void ToolList::show() {
  if (!backstage_.device) return;
  quantities_.clear();
  for (const Question& question : certified_values(*backstage_.device))
    quantities_ << shown(question.certified);
  QList<Rows::Row> rows;
  for (const Tool& tool : registered_tools(equipment_.log())) {
    const bool has_expired = tool.has_expired(Stamp::at(system_time()).day());
    rows << Rows::Row{to_qt(tool.serial), shown(certified_words(tool, *backstage_.device)),
                      !tool.expires ? tr("No expiry")
                                    : (has_expired ? tr("Expired on %1") : tr("Until %1"))
                                          .arg(figure(to_string(*tool.expires))),
                      has_expired    ? tone::Bad
                      : tool.expires ? tone::Good
                                     : tone::Open};
  }
  tools_.set(std::move(rows));
  emit changed();
}

void ToolList::enter(const std::function<LogEntry(const Station&)>& make) {
  backstage_.station([this, make](Station& station, Device& /*device*/) -> Reply {
    station.note(make(station));
    return [this] { equipment_.refresh(); };
  });
}

void ToolList::certify(const QString& serial, int quantity, const QString& value,
                       const QString& expires) {
  enter([quantity, serial = serial.trimmed().toStdString(), value = value.toStdString(),
         day = expires.trimmed().toStdString()](const Station& station) {
    Tool tool{serial};
    for (const Tool& known : registered_tools(station.log())) {
      if (same_name(known.serial, serial)) tool = known;
    }
    Facts values{tool.certified};
    if (!trimmed(value).empty())
      values.set(certified_values(station.device()).at(quantity).key, value);
    tool.certified = values.keys;
    if (!day.empty()) tool.expires = parse_date(day);
    return registration_of(tool, station.device());
  });
}

void ToolList::retire(const QString& serial) {
  enter([serial = serial.toStdString()](const Station& station) {
    return retirement_of(serial, station.log());
  });
}

}  // namespace pftlab
