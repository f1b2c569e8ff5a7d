#include "apps/gui/physician/stock_phrases.hpp"

#include "apps/services/station/lab_folder.hpp"
#include "daq/recording/files.hpp"
#include "models/words/text.hpp"

namespace pftlab {

void StockPhrases::refresh() {
  backstage_.records([this](Records& records) -> Reply {
    const std::filesystem::path file = phrases_file_in(records.folder);
    QStringList found;
    for (const std::string& line :
         split(exists(file) ? TextLines::open(file).rest(limits::kSettingsBytes) : "", "\n"))
      found << QString::fromStdString(line);
    return [this, found] {
      lines_ = found;
      emit changed();
    };
  });
}

void StockPhrases::save(const QString& text) {
  backstage_.records([this, text = text.toStdString()](Records& records) -> Reply {
    records.session.act(Action::draft, "stock phrases",
                        [&](Database& /*database*/, AuditEntry& entry) {
                          entry.detail = text;
                          write_whole_file(phrases_file_in(records.folder), text + '\n');
                        });
    return [this] { refresh(); };
  });
}

}  // namespace pftlab
