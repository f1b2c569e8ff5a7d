#include "apps/gui/technician/typed_form.hpp"

#include <QRegularExpression>
#include "apps/gui/core/translation.hpp"
#include "apps/gui/technician/study_steps.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/station/training_lab.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "apps/services/study/workflow/stored_dosing.hpp"
#include "apps/services/study/workflow/typed_results.hpp"

namespace pftlab {

QStringList TypedForm::kinds() {
  QStringList titles;
  for (const auto& test : Registry::installed().tests()) titles << shown(test->info().title);
  return titles << tr("Blood: Hb and COHb");
}

const Test* TypedForm::test() const {
  const auto& tests = Registry::installed().tests();
  return std::cmp_less(kind_, tests.size()) ? tests[kind_].get() : nullptr;
}

void TypedForm::reset(int stage) {
  stage_ = stage;
  source_ = date_ = height_ = "";
  const auto& tests = Registry::installed().tests();
  const auto found =
      std::ranges::find_if(tests, [&](const auto& one) { return one.get() == suggested_; });
  choose(found == tests.end() ? 0 : static_cast<int>(found - tests.begin()));
}

void TypedForm::choose(int kind) {
  if (!desk_.open) return;
  kind_ = kind;
  problem_.clear();
  values_.clear();
  Facts known = test() == nullptr ? desk_.open->facts() : Facts();
  if (test() != nullptr && test()->info().is_only_typed && desk_.backstage.simulated) {
    const TypedEntry shown_there =
        virtual_entry(*test(),
                      lungs_of(desk_.backstage.folder, desk_.open->stored.patient,
                               desk_.open->study.person.subject),
                      {});
    source_ = to_qt(shown_there.from);
    known.keys = shown_there.values;
  }
  QList<Rows::Row> rows;
  for (const TypedField& field :
       test() != nullptr ? typed_fields(test()->info())
                         : std::vector<TypedField>{{fact::kHb.name(), fact::kHb.prompt()},
                                                   {fact::kCohb.name(), fact::kCohb.prompt()}}) {
    values_.push_back({field.key, std::string(known.text(field.key).value_or(""))});
    rows << Rows::Row{shown(field.label), to_qt(values_.back().value)};
  }
  // New fields, so that none keeps what was typed into its forerunner.
  fields_.set({});
  fields_.set(std::move(rows));
  emit changed();
}

void TypedForm::type(int place, const QString& text) {
  values_.at(place).value = text.simplified().toStdString();
}

void TypedForm::save() {
  if (!desk_.open || desk_.backstage.busy()) return;
  const auto words = [&](const QString& text) {
    return hasSource() ? text.simplified().toStdString() : "";
  };
  const TypedEntry entry{
      test(),  stages_of(*desk_.open).at(stage_), words(source_), words(date_), words(height_),
      values_, desk_.backstage.settings.test_keys};
  desk_.backstage.records(
      [this, entry, seen = desk_.open->seen()](Records& records) -> Reply {
        if (entry.test == nullptr)
          correct_facts(records.session, seen, checked_facts(entry.values));
        else
          add_typed(records.session, seen.number, entry);
        return [this] {
          desk_.reload();
          emit saved();
        };
      },
      [this](const Cause& refusal) {
        QString cause = sentence(refusal.without_place.without_asides());
        for (int k = 0; k < fields_.count(); ++k) {
          const QRegularExpression key(
              "\\b" + QRegularExpression::escape(to_qt(values_.at(k).name)) + "\\b");
          if (key.pattern().contains(u'_'))
            cause.replace(key, fields_.data(fields_.index(k), Qt::UserRole).toString());
        }
        problem_ = capitalised(cause.remove(to_qt(fact::kTypedValue.name())));
        desk_.reload();
        emit changed();
      });
}

}  // namespace pftlab
