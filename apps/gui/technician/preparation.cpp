#include "apps/gui/technician/preparation.hpp"

#include <cmath>

#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "models/study/questions.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr Range kUsualBmi{12, 55};
constexpr double kNotableHeightChange_cm = 3;

std::optional<double> number_in(const QString& typed) { return parse_number(typed.toStdString()); }

QStringList shown_all(std::span<const Precondition> list) {
  QStringList texts;
  for (const Precondition& one : list) texts << shown(one.words);
  return texts;
}

/// The form knows each by its words, and the study by its id.
QStringList shown_among(const Answers& answers) {
  QStringList texts;
  for (const std::string& id : answers.applying) texts << shown(Answers{true, {id}}.words());
  return texts;
}

std::vector<std::string> ids_among(std::span<const Precondition> list, const QStringList& texts) {
  std::vector<std::string> ids;
  for (const QString& text : texts) {
    const qsizetype place = shown_all(list).indexOf(text);
    ids.push_back(place < 0 ? text.toStdString() : std::string(list[place].id));
  }
  return ids;
}

}  // namespace

QStringList Preparation::contraindications() { return shown_all(pftlab::contraindications()); }

QStringList Preparation::shortfalls() { return shown_all(pftlab::shortfalls()); }

void Preparation::note(const QString& shortfall, bool present) {
  noted_.removeAll(shortfall);
  if (present) noted_ << shortfall;
  emit changed();
}

QStringList Preparation::conditions() {
  return {tr("Transplant"),      tr("Fibrosis"), tr("Neuromuscular"),
          tr("Cystic fibrosis"), tr("Asthma"),   tr("COPD")};
}

QStringList Preparation::known() const {
  QStringList labels;
  for (int place = 0; place < conditions().size(); ++place) {
    if (Subject{.conditions = conditions_}.has(static_cast<Condition>(place)))
      labels << conditions()[place];
  }
  return labels;
}

void Preparation::toggleCondition(int place) {
  conditions_ ^= 1U << static_cast<unsigned>(place);
  emit changed();
}

void Preparation::reset() {
  const Facts facts = desk_.open->facts();
  for (const auto& [field, which] : kFields) this->*field = to_qt(facts.written(*which));
  habits_.read(facts);
  wants_bronchodilator_ = facts.flag(fact::kBronchodilatorAsked);
  standing_ = facts.text(fact::kPosture) == "standing";
  nose_clip_ = !facts.text(fact::kNoseClip) || facts.flag(fact::kNoseClip);
  conditions_ = facts.choices(fact::kCondition);
  pregnant_ = facts.flag(fact::kPregnant);
  legal_case_ = facts.flag(fact::kLegalCase);
  noted_ = shown_among(Answers::in(facts.written(fact::kPreparation)));
  const Answers answers = Answers::to_contraindications(facts);
  ticked_ = shown_among(answers);
  agreement_ = to_qt(answers.agreed_by.value_or(""));
  emit changed();
}

void Preparation::tick(const QString& contraindication, bool present) {
  ticked_.removeAll(contraindication);
  if (present) ticked_ << contraindication;
  emit changed();
}

std::optional<double> Preparation::height_cm() const {
  if (!height_.trimmed().isEmpty()) return number_in(height_);
  const auto span_cm = number_in(arm_span_);
  return span_cm ? std::optional(height_from_arm_span(*span_cm, desk_.open->study.person.subject))
                 : std::nullopt;
}

QString Preparation::problem() const {
  if (!desk_.open) return {};
  const auto height = height_cm();
  if (!height) return tr("Type the height, or the arm span, in centimetres.");
  const auto age_y = desk_.open->study.person.subject.age_y;
  if (!kHumanHeights_cm.holds(*height) || (age_y && !plausible_height(*height, *age_y)))
    return tr("No one of this age is %1 cm tall. Is it in centimetres?").arg(*height);
  if (!kHumanWeights_kg.holds(number_in(weight_).value_or(0)))
    return tr("Type the weight in kilograms.");
  if (!ticked_.isEmpty() && agreement_.trimmed().isEmpty())
    return tr("Say who has agreed to the test despite the contraindication.");
  return {};
}

std::optional<Visit> Preparation::last_visit() const {
  if (!desk_.open || desk_.open->earlier.empty()) return std::nullopt;
  return std::ranges::max(desk_.open->earlier, {}, &Visit::date);
}

QString Preparation::doubt() const {
  if (!desk_.open || !problem().isEmpty()) return {};
  const Subject& subject = desk_.open->study.person.subject;
  if (!subject.sex || !subject.age_y)
    return tr("Without a sex and a date of birth there will be no predicted values.");
  const double bmi = *number_in(weight_) / std::pow(*height_cm() / 100, 2);
  if (!kUsualBmi.holds(bmi)) return tr("That is a BMI of %1. Check both.").arg(std::round(bmi));
  const auto last = last_visit();
  const double grown_cm =
      last && last->subject.height_cm ? *height_cm() - *last->subject.height_cm : 0;
  if (grown_cm < -kNotableHeightChange_cm ||
      (grown_cm > kNotableHeightChange_cm && last->subject.age_y >= kAdultAge_y))
    return tr("The height differs by %1 cm from the last visit's.")
        .arg(std::round(std::abs(grown_cm)));
  return {};
}

QString Preparation::lastVisit() const {
  const auto last = last_visit();
  if (!last) return tr("No earlier visit is on record.");
  QStringList parts;
  if (last->subject.height_cm) parts << shown("{:.4g} cm", *last->subject.height_cm);
  for (const char* index : {"FEV1", "FVC"}) {
    if (last->values.has(index))
      parts << QStringLiteral("%1 %2 L").arg(index,
                                             NumberText().value(index, last->values.find(index)));
  }
  return (last->is_unsigned ? tr("Last visit, %1, unsigned: %2") : tr("Last visit, %1: %2"))
      .arg(figure(to_string(last->date)), parts.join(", "));
}

bool Preparation::is_done(const OpenStudy& open) {
  return Answers::to_contraindications(open.facts()).are_complete() &&
         open.study.person.subject.height_cm;
}

std::vector<Key> Preparation::changes(bool has_asked) const {
  const Answers answers{has_asked, ids_among(pftlab::contraindications(), ticked_),
                        agreement_.simplified().toStdString()};
  std::vector<std::string> conditions;
  for (unsigned left = conditions_; const std::string& id : split(fact::kCondition.words, " ")) {
    if ((left & 1U) != 0) conditions.push_back(id);
    left >>= 1U;
  }
  std::vector<Key> changes{
      fact::kCondition(joined(conditions, " ")),
      fact::kPregnant(pregnant_ ? "yes" : ""),
      fact::kPreparation(Answers{false, ids_among(pftlab::shortfalls(), noted_)}.text()),
      fact::kNoseClip(nose_clip_ ? "yes" : "no"),
      fact::kLegalCase(legal_case_ ? "yes" : ""),
      fact::kPosture(standing_ ? "standing" : "sitting"),
      fact::kContraindications(answers.text())};
  for (const auto& [field, which] : kFields)
    changes.push_back((*which)((this->*field).simplified().toStdString()));
  std::ranges::copy(habits_.keys(), std::back_inserter(changes));
  if (wants_bronchodilator_ != desk_.open->facts().flag(fact::kBronchodilatorAsked))
    changes.push_back(fact::kBronchodilatorAsked(wants_bronchodilator_ ? "yes" : ""));
  std::erase_if(changes, [facts = desk_.open->facts()](const Key& key) {
    return facts.text(key.name).value_or("") == key.value;
  });
  return changes;
}

std::vector<Key> Preparation::unfinished() const {
  // That there is none must be said, not assumed.
  const Answers stored = Answers::to_contraindications(desk_.open->facts());
  std::vector<Key> typed = changes(stored.were_given && stored.applying.empty());
  std::erase_if(typed, [&](const Key& key) {
    const FactInfo* which = find_fact(key.name);
    const bool is_default =
        ((which == &fact::kPosture && !standing_) || (which == &fact::kNoseClip && nose_clip_)) &&
        desk_.open->fact(*which).empty();
    const Range plausible = which == &fact::kSegmentsRemoved || which == &fact::kSinceCigarette
                                ? which->range
                            : which == &fact::kWeight ? kHumanWeights_kg
                                                      : kHumanHeights_cm;
    return is_default || (key.value.empty() && which != &fact::kContraindications) ||
           (which->kind == FactInfo::Kind::number &&
            !plausible.holds(parse_number(key.value).value_or(0)));
  });
  return typed;
}

void Preparation::save(const Reply& then) {
  if (const QString cause = problem(); !cause.isEmpty()) return emit desk_.backstage.failed(cause);
  const std::vector<Key> typed = changes(true);
  if (typed.empty()) return then();
  desk_.change([typed, seen = desk_.open->seen()](
                   Records& records) { set_facts(records.session, seen, checked_facts(typed)); },
               then);
}

}  // namespace pftlab
