#include "apps/services/study/views/result_tables.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "apps/services/study/analysis/study_dosing.hpp"
#include "models/study/catalogue.hpp"
#include "models/words/text.hpp"
#include "modules/host/typed_values.hpp"

namespace pftlab {
namespace {

/// The sections that share one table, in every stage.
using Group = std::vector<const Section*>;

// These tell of how a trial was made, and so belong on the report.
constexpr std::array kNotableFindings{
    "edited",     "damaged",         "upside_down", "rejected_on_device",
    "short_wait", "unusual_setting", "lost_frames", "low_saturation"};

/// No standard has judged values that were typed.
std::string standard_of(const Group& group) {
  const auto judged = std::ranges::find_if(group, [](const Section* section) {
    return std::ranges::none_of(section->recordings, has_typed_values);
  });
  return judged == group.end() ? "Typed" : (*judged)->standard_title();
}

Phrase borrowed_references(const std::vector<ResultRow>& rows) {
  std::map<std::string, std::vector<Phrase>> labels_by_set;
  for (const ResultRow& row : rows) {
    if (!row.borrowed_from.empty()) labels_by_set[row.borrowed_from].emplace_back(row.label);
  }
  std::vector<Phrase> sets;
  sets.reserve(labels_by_set.size());
  for (const auto& [title, labels] : labels_by_set)
    sets.push_back(phrase("{} by {}", in_turn(labels, ", "), Phrase(title)));
  return sets.empty() ? Phrase() : phrase("Reference values: {}.", in_turn(sets, "; "));
}

class TableBuilder {
 public:
  TableBuilder(const Study& study, const Group& group, const Stage& stage,
               const std::optional<Stage>& later)
      : study_(study), group_(group), sources_{standard_of(group)} {
    const SectionInfo section = section_of(group.front()->info());
    table_ = {in_stage(section.title, stage), stage, later, section.place,
              group.front()->info().role == TestInfo::Role::volumes};
  }

  /// Only the first table of a group tells about its first stage.
  ResultTable build(bool is_first) && {
    const Test* done = nullptr;
    for (const Section* section : group_) {
      if (std::exchange(done, section->test) == section->test) continue;
      for (const RowInfo& row : section_of(section->info()).rows)
        add_row(*section->test, row, section->result.units);
    }
    std::vector<Phrase> grades;
    if (is_first) grades.push_back(describe(table_.stage));
    if (table_.later) {
      if (const Phrase later = describe(*table_.later); !later.empty())
        grades.push_back(is_first ? phrase("{}: {}", table_.later->heading(), later) : later);
      if (!is_first)
        table_.title = in_stage(section_of(group_.front()->info()).title, *table_.later);
    }
    table_.grades = in_turn(grades, "; ");
    table_.sources = in_turn({sources_.begin(), sources_.end()}, " · ");
    if (const Phrase borrowed = borrowed_references(table_.rows); !borrowed.empty())
      remark(borrowed);
    return std::move(table_);
  }

 private:
  bool is_shown(const Test& test, const RowInfo& row) const {
    const Measurements& measured = study_.measured(table_.stage);
    switch (row.shown) {
      case RowInfo::Shown::if_telling:
        return std::ranges::any_of(group_, [&](const Section* section) {
          return (section->stage() == table_.stage || section->stage() == table_.later) &&
                 std::ranges::count(section->result.telling_estimates, row.index) > 0;
        });
      case RowInfo::Shown::always: return true;
      case RowInfo::Shown::under_7_years: return study_.person.subject.age_y.value_or(7) < 7;
      case RowInfo::Shown::without_tlc: return !measured.values.has("TLC");
      case RowInfo::Shown::if_method_leads:
        return measured.method_name.empty() ? measured.method == test.info().method
                                            : measured.method_name == naming_of(test.info()).name;
    }
    return true;
  }

  void add_row(const Test& test, const RowInfo& info, std::string_view units) {
    const std::string method = naming_of(test.info()).name;
    // Trapped gas is found against one gas, and stands in that one's table.
    if (!is_shown(test, info) ||
        (info.index == "trapped_gas" && study_.measured(table_.stage).tracer != method))
      return;
    const std::string shown = shown_as(info.index, units);
    ResultRow row{shown, info.label.empty() ? std::string(index_info(shown).label) : info.label};
    row.test = test.info().id;
    const auto value_in = [&](const std::optional<Stage>& stage) -> std::optional<double> {
      const Section* section = study_.section(test, stage);
      if (section == nullptr) return std::nullopt;
      if (stage == table_.stage) row.margin = value_of(section->result.margins, shown);
      row.typed |= !section->result.typed_from.empty() && section->result.values.has(info.index);
      row.overruled |= std::ranges::count(section->result.overruled, info.index) > 0;
      return value_of(info.from_all_tests ? study_.measured(stage).values : section->result.values,
                      shown);
    };
    row.value = value_in(table_.stage);
    row.later = value_in(table_.later);
    if (!row.value && !row.later) return;
    if (row.overruled) remark("* Overruled: it rests on a trial accepted by hand.");
    if (const EquationSet* set = study_.reading.references.set_for(row.index, method)) {
      const Predicted predicted = set->predict(row.index, study_.person.subject);
      if (const auto* prediction = std::get_if<Prediction>(&predicted))
        row.prediction = *prediction;
      else if (!set->is_fallback)
        remark(phrase("No predicted value: {}.", std::get<Phrase>(predicted)));
      if (!set->is_fallback && sources_.size() == 1)
        sources_.push_back(set->title);
      else if (row.prediction && set->title != sources_.back())
        row.borrowed_from = set->title;
    }
    table_.rows.push_back(std::move(row));
  }

  void remark(const Phrase& words) { add_once(table_.remarks, words.without_asides()); }

  void add_remarks(const Section& section) {
    const TestResult& result = section.result;
    const bool shared = group_.front()->test != group_.back()->test;
    const auto where = [&](const Phrase& what) {
      return in_turn({what, shared ? phrase("({})", Phrase(result.test)) : Phrase(),
                      table_.later ? result.stage.title() : Phrase()});
    };
    if (!result.typed_from.empty()) remark(phrase("† {}: {}.", where("Typed"), result.typed_from));
    for (const Withholding& one : result.withheld)
      remark(phrase("{}: {}", where("Withheld"), one.reason));
    for (const Phrase& words : result.remarks)
      remark(table_.later && !result.stage.title().empty()
                 ? phrase("{}: {}", result.stage.heading(), words)
                 : words);
    // Such a doubt names the setting itself.
    const bool blames_setting =
        std::ranges::count(result.doubts, Doubt::Cause::setting, &Doubt::cause) > 0;
    for (std::size_t k = 0; k < result.trials.size(); ++k) {
      const Phrase trial = where(phrase("Trial {}", k + 1));
      for (const Verdict& verdict : result.trials[k].verdicts) {
        if (verdict.overrule)
          remark(phrase("{} was overruled as {}: {}", trial,
                        Phrase(std::string(to_string(verdict.status()))),
                        verdict.overrule->reason));
      }
      for (const std::string_view id : kNotableFindings) {
        const Finding* notable = result.trials[k].finding(id);
        if (notable != nullptr && !(blames_setting && id == "unusual_setting"))
          remark(phrase("{}: {}", trial, notable->advice));
      }
    }
  }

  /// Adds the remarks on a stage, and returns its grades.
  Phrase describe(const Stage& stage) {
    std::vector<std::string> grades;
    for (const Section* section : group_) {
      if (section->stage() != stage) continue;
      add_remarks(*section);
      for (const auto& grade : section->result.grades)
        grades.push_back(grade.first + ' ' + section->result.grade_text(grade.first));
      if (!section->result.overruled_grades.empty())
        remark("* Overruled: it rests on a trial accepted by hand.");
    }
    return Phrase::verbatim(joined(grades));
  }

  const Study& study_;
  const Group& group_;
  ResultTable table_;
  std::vector<std::string> sources_;
};

std::vector<Group> groups_of(const Study& study) {
  std::vector<Group> groups;
  std::vector<std::string> ids;
  for (const Section& section : study.sections) {
    const std::string id = section_of(section.info()).id;
    add_once(ids, id);
    groups.resize(ids.size());
    groups[std::ranges::find(ids, id) - ids.begin()].push_back(&section);
  }
  return groups;
}

void add_tables(const Study& study, const Group& group, std::vector<ResultTable>& tables) {
  std::vector<Stage> stages;
  for (const MeasuredStage& one : study.stages) {
    const bool stands_in_dosing = group.front()->info().role == TestInfo::Role::forced &&
                                  is_step_of_dosing(study, one.stage) &&
                                  std::ranges::count(group, one.stage, &Section::stage) == 1;
    if (std::ranges::count(group, one.stage, &Section::stage) > 0 && !stands_in_dosing)
      stages.push_back(one.stage);
  }
  if (stages.empty()) return;
  if (stages.size() == 1 || group.front()->info().role == TestInfo::Role::volumes) {
    for (const Stage& stage : stages)
      tables.push_back(TableBuilder(study, group, stage, {}).build(true));
    return;
  }
  std::stable_partition(stages.begin() + 1, stages.end(),
                        [&](const Stage& stage) { return stage == study.main.after; });
  for (std::size_t k = 1; k < stages.size(); ++k)
    tables.push_back(TableBuilder(study, group, stages.front(), stages[k]).build(k == 1));
}

}  // namespace

bool ResultRow::is_abnormal(std::optional<double> of) const {
  const auto scored = score(of);
  const Abnormal side = index_info(index).abnormal;
  return scored &&
         ((side != Abnormal::high && scored->low()) || (side != Abnormal::low && scored->high()));
}

std::optional<double> ResultRow::percent(std::optional<double> of) const {
  if (!score(of) || index_info(index).may_be_negative() || !expected(&Prediction::predicted) ||
      index_info(index).is_share())
    return std::nullopt;
  return score(of)->percent();
}

bool ResultTable::shows_upper_limit() const {
  return is_volumes || std::ranges::any_of(rows, [](const ResultRow& row) {
           return row.prediction && index_info(row.index).abnormal != Abnormal::low;
         });
}

void ResultTable::drop_rows(const std::function<bool(const ResultRow&)>& is_unwanted) {
  std::erase(remarks, borrowed_references(rows));
  std::erase_if(rows, is_unwanted);
  if (Phrase borrowed = borrowed_references(rows); !borrowed.empty())
    remarks.push_back(std::move(borrowed));
}

Phrase ResultTable::heading() const { return later ? first_heading(stage, *later) : "Value"; }

std::vector<ResultTable> result_tables(const Study& study) {
  std::vector<ResultTable> tables;
  for (const Group& group : groups_of(study)) add_tables(study, group, tables);
  return tables;
}

}  // namespace pftlab
