#include "apps/gui/results/trial_summary.hpp"

#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/qt_text.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

class SummaryRows {
 public:
  SummaryRows(const Study& study, const TestInfo& test, const std::vector<std::string>& indices)
      : study_(study), method_(naming_of(test).name), indices_(indices) {}

  /// A row without any number is left out.
  void add(const Phrase& title, const std::function<QString(const std::string&)>& cell,
           bool strong = false) {
    QStringList cells;
    for (const std::string& index : indices_) cells << cell(index);
    if (!cells.join("").isEmpty()) rows << Rows::Row{shown(title), cells, strong};
  }

  void add_values(const Phrase& title, const Values& values, bool strong = false) {
    add(
        title,
        [&](const std::string& index) {
          return NumberText().value(index, value_of(values, index));
        },
        strong);
  }

  void add_expected(const Phrase& title, double Prediction::*part) {
    add(title, [&](const std::string& index) {
      const auto scored = score(index, 1);
      const bool applies =
          scored && (part != &Prediction::lln || index_info(index).abnormal != Abnormal::high);
      return applies ? NumberText().value(index, scored->prediction.given(part)) : "";
    });
  }

  /// `suffix` picks the index whose prediction allows for something.
  void add_percent(const Phrase& title, const Values& values, const std::string& suffix) {
    add(title, [&](const std::string& index) {
      const auto scored = score(index + suffix, value_of(values, index + suffix));
      return scored && scored->prediction.predicted > 0 && !index_info(index).is_share()
                 ? NumberText::fixed(scored->percent(), 0)
                 : "";
    });
  }

  void add_z(const Values& values) {
    add("z-score", [&](const std::string& index) {
      const auto scored = score(index, value_of(values, index));
      return scored && scored->prediction.has_z() ? NumberText::fixed(scored->z, 1, true) : "";
    });
  }

  void add_change(const Values& before, const Values& now) {
    add(
        "Change",
        [&](const std::string& index) {
          const auto was = value_of(before, index);
          const auto is = value_of(now, index);
          if (!was || !is) return QString();
          return (*is >= *was ? "+" : "") + NumberText().value(index, *is - *was);
        },
        true);
  }

  QList<Rows::Row> rows;

 private:
  std::optional<Score> score(const std::string& index, std::optional<double> value) const {
    return study_.reading.references.score(index, value, study_.person.subject, method_);
  }

  const Study& study_;
  std::string method_;
  const std::vector<std::string>& indices_;
};

}  // namespace

QStringList cells_for(const Values& values, const std::vector<std::string>& indices) {
  QStringList texts;
  for (const std::string& index : indices)
    texts << (value_of(values, index) ? NumberText().value(index, value_of(values, index)) : "–");
  return texts;
}

QList<Rows::Row> summary_rows(const OpenStudy& open, const Section* section, const TestInfo& test,
                              const std::vector<std::string>& indices) {
  SummaryRows summary(open.study, test, indices);
  const Section* before =
      section == nullptr ? nullptr : open.study.section(*section->test, open.study.main.before);
  const bool has_baseline = before != nullptr && before != section;
  if (section != nullptr) {
    const Values& values = section->result.values;
    summary.add_values("Result", values, true);
    if (has_baseline) {
      summary.add_values("Baseline", before->result.values);
      summary.add_change(before->result.values, values);
    }
    summary.add_percent("% predicted", values, "");
    summary.add_percent("% with Hb", values, "_Hb");
    summary.add_z(values);
  }
  summary.add_expected("Lower limit", &Prediction::lln);
  // After a drug, it is the baseline that the result is held against.
  if (has_baseline) return summary.rows;
  summary.add_expected("Predicted", &Prediction::predicted);
  if (const Visit* visit = last_visit_with(open, indices))
    summary.add_values("Last visit", visit->values);
  return summary.rows;
}

const Visit* last_visit_with(const OpenStudy& open, const std::vector<std::string>& indices) {
  const Visit* latest = nullptr;
  for (const Visit& visit : open.earlier) {
    const bool has_any = std::ranges::any_of(indices, [&](const std::string& index) {
      return value_of(visit.values, index).has_value();
    });
    if (has_any && (latest == nullptr || visit.date > latest->date)) latest = &visit;
  }
  return latest;
}

QString agreement_of(const Section& section, const std::string& index) {
  std::vector<double> values =
      values_of(trials_with(section.result.trials, index, Status::acceptable), index);
  if (values.size() < 2) return {};
  // Spirometry reports the largest, and so is judged by the two largest.
  std::ranges::sort(values, std::greater());
  if (const TestInfo::Role role = section.info().role;
      role == TestInfo::Role::forced || role == TestInfo::Role::slow)
    values.resize(2);
  if (index_info(index).unit == "L") return shown("within {:.0f} mL", 1000 * spread(values));
  const std::string view = shown_as(index, section.result.units);
  return shown("within {}", format_value(view, *value_of({{index, spread(values)}}, view)));
}

}  // namespace pftlab
