#include "apps/gui/technician/habits.hpp"

#include "apps/gui/core/translation.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

// They include each time for which something is withheld.
constexpr auto kHoursAgo =
    std::to_array({0.17, 0.33, 0.5, 1.0, 2.0, 4.0, 6.0, 12.0, 24.0, 36.0, 48.0, 96.0, 168.0});
constexpr std::array<std::string_view, 3> kSmokingAnswers{"never", "former", "current"};

/// The longest that has passed.
int place_of_time(std::optional<double> hours) {
  return hours ? std::max(0, static_cast<int>(std::ranges::upper_bound(kHoursAgo, *hours) -
                                              kHoursAgo.begin()) -
                                 1)
               : -1;
}

}  // namespace

void Habits::read(const Facts& facts) {
  drugs_ = drugs_in(facts);
  smoking_ = facts.written(fact::kSmoking);
  since_cigarette_h_ = facts.number(fact::kSinceCigarette);
  show();
}

std::vector<Key> Habits::keys() const {
  return {
      fact::kDrugs(drugs_text(drugs_)), fact::kSmoking(smoking_),
      since_cigarette_h_ ? fact::kSinceCigarette(*since_cigarette_h_) : fact::kSinceCigarette("")};
}

void Habits::show() {
  QList<Rows::Row> rows;
  for (const Drug& drug : drugs_)
    rows << Rows::Row{shown(drug.kind->words), place_of_time(drug.hours_ago),
                      drug.still_acts(&DrugClass::before_bronchodilator_h)};
  rows_.set(std::move(rows));
  emit changed();
}

void Habits::add(int kind) {
  if (std::ranges::count(drugs_, &drug_classes()[kind], &Drug::kind) == 0)
    drugs_.push_back({&drug_classes()[kind]});
  show();
}

void Habits::setTime(int drug, int time) {
  drugs_.at(drug).hours_ago = kHoursAgo.at(time);
  show();
}

void Habits::remove(int drug) {
  drugs_.erase(drugs_.begin() + drug);
  show();
}

QStringList Habits::kinds() {
  QStringList labels;
  for (const DrugClass& kind : drug_classes()) labels << shown(kind.words);
  return labels;
}

QStringList Habits::times() {
  QStringList labels;
  for (const double hours : kHoursAgo) labels << shown(time_before(hours));
  return labels;
}

QStringList Habits::smokingAnswers() const {
  QStringList labels{tr("Never smoked"), tr("Former smoker"), tr("Current smoker")};
  if (std::cmp_equal(smoking(), kSmokingAnswers.size())) labels << to_qt(smoking_);
  return labels;
}

int Habits::smoking() const {
  return smoking_.empty() ? -1
                          : static_cast<int>(std::ranges::find(kSmokingAnswers, smoking_) -
                                             kSmokingAnswers.begin());
}

void Habits::setSmoking(int place) {
  if (std::cmp_greater_equal(place, kSmokingAnswers.size())) return;
  smoking_ = kSmokingAnswers.at(place);
  if (smoking_ != kSmokingAnswers.back()) since_cigarette_h_.reset();
  emit changed();
}

int Habits::lastCigarette() const { return place_of_time(since_cigarette_h_); }

void Habits::setLastCigarette(int place) {
  since_cigarette_h_ = kHoursAgo.at(place);
  if (std::cmp_not_equal(smoking(), kSmokingAnswers.size())) smoking_ = kSmokingAnswers.back();
  emit changed();
}

}  // namespace pftlab
