#include "apps/gui/engineer/error_review.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/services/study/workflow/doubted_studies.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
ErrorReview::ErrorReview(Backstage& backstage, Equipment& equipment)
    : backstage_(backstage), equipment_(equipment) {
  connect(&equipment, &Equipment::changed, this, [this] {
    if (record_id_ != (equipment_.latest() == nullptr ? "" : equipment_.latest()->id)) refresh();
  });
}

void ErrorReview::refresh() {
  const CheckRecord* latest = equipment_.latest();
  record_id_ = latest == nullptr ? "" : latest->id;
  studies_.clear();
  effects_.set({});
  emit changed();
  if (latest == nullptr) return;
  // A failure stays open to review after it has been mended.
  const auto& records = equipment_.log().checks;
  const auto found = std::find_if(records.rbegin(), records.rend(), [&](const CheckRecord& one) {
    return one.check == latest->check && casts_doubt(one);
  });
  if (found == records.rend() || latest->time - found->time > kWeekly) return;
  backstage_.records([this, record = *found, id = record_id_](Records& stored) -> Reply {
    stored.catch_up();
    QStringList numbers;
    for (const int number : studies_in_doubt(stored.session, record))
      numbers << QString::number(number);
    return [this, numbers, id, error_pct = measured_error_pct(record)] {
      if (id != record_id_ || numbers.isEmpty()) return;
      studies_ = tr("In doubt, and flagged for the physician: study %1.").arg(numbers.join(", "));
      measured_pct_ = error_pct;
      emit changed();
    };
  });
}

QString ErrorReview::measured() const {
  return measured_pct_ && !studies_.isEmpty() && backstage_.may(Action::waive)
             ? QString::number(*measured_pct_, 'f', 2)
             : "";
}

void ErrorReview::state(const QString& error_pct) {
  const auto typed_pct = parse_number(error_pct.toStdString());
  if (!typed_pct || measured().isEmpty())
    return emit backstage_.failed(tr("Type the error in per cent."));
  const auto show = [this](const CheckRecord& record) {
    backstage_.records([this, record](Records& records) -> Reply {
      records.catch_up();
      QList<Rows::Row> rows;
      for (const ErrorEffect& effect : effects_of(records.session, record))
        rows << Rows::Row{
            tr("Study %1, %2").arg(effect.study).arg(label_of(to_string(effect.state)).toLower()),
            shown(effect.values()), shown(effect.outcome()),
            effect.reading_changes ? tone::Fair : tone::Open};
      return [this, rows] { effects_.set(rows); };
    });
  };
  backstage_.station([show, typed_pct, check = &find_check(equipment_.latest()->check)](
                         Station& station, Device& /*device*/) -> Reply {
    return [show, record = station.state_error(*check, typed_pct)] { show(record); };
  });
}

}  // namespace pftlab
