#include "apps/services/tables/row_interpreter.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// A comma and four decimals, from integers, which is several times as fast as a general formatter.
/// It takes at most 20 letters. Returns their end.
char* write_number(char* at, double value) {
  static constexpr auto kPairs = [] {
    std::array<std::array<char, 2>, 100> all{};
    for (int k = 0; k < 100; ++k)
      all.at(k) = {static_cast<char>('0' + k / 10), static_cast<char>('0' + k % 10)};
    return all;
  }();
  *at++ = ',';
  if (!(std::abs(value) < 1e12)) return at;
  const auto units = static_cast<std::int64_t>(
      std::abs(value) * 1e4 + 0.5);  // NOLINT(bugprone-incorrect-roundings): never negative
  if (value < 0 && units > 0) *at++ = '-';
  if (const std::int64_t whole = units / 10000; whole < 10)
    *at++ = kPairs[whole][1];
  else
    at = std::to_chars(at, at + 13, whole).ptr;
  *at = '.';
  std::memcpy(at + 1, &kPairs[units % 10000 / 100], 2);
  std::memcpy(at + 3, &kPairs[units % 100], 2);
  return at + 5;
}

bool any_set_predicts(std::string_view index) {
  static const std::array sets{References("gli-2012"), References("nhanes3"),
                               References("ecsc-1993")};
  return std::ranges::any_of(
      sets, [&](const References& references) { return references.set_for(index) != nullptr; });
}

void append_input(std::string& text, const Cells& cells, std::size_t width) {
  for (std::size_t k = 0; k < width; ++k) {
    if (k > 0) text += ',';
    const std::string_view cell = cells[k];
    const auto is_plain = [](char c) { return c == '.' || (c >= '0' && c <= '9') || c >= 'A'; };
    if (std::ranges::all_of(cell, is_plain)) {
      for (const char c : cell) text.push_back(c);
      continue;
    }
    const auto* comma = std::ranges::find(cell, ',');
    if (comma == cell.end() || !parse_number(cell))
      append_csv_cell(text, cell);
    else
      text.append(cell.begin(), comma).append(".").append(comma + 1, cell.end());
  }
}

void append_prediction(std::string& text, const std::optional<Prediction>& prediction,
                       const std::optional<Score>& score) {
  if (!prediction) {
    text += ",,,,";
    return;
  }
  std::array<char, 80> cells{};
  char* end = cells.data();
  for (const double value : {prediction->predicted, prediction->lln, prediction->uln})
    end = write_number(end, value == 0 && !prediction->has_z() ? std::nan("") : value);
  end = write_number(end, score ? score->z : std::nan(""));
  text.append(cells.data(), end - cells.data());
}

}  // namespace

RowInterpreter::RowInterpreter(const TableLayout& layout, const TableOptions& options)
    : layout_(layout),
      options_(options),
      row_(layout, options.mapping),
      findings_(options.reading, options.after_bronchodilator) {
  for (const bool after : {false, true}) {
    for (std::size_t k = 0; k < layout.indices().size(); ++k) {
      if (layout.indices()[k].after_bronchodilator == after)
        add_output(layout.indices()[k].index->id, after, k);
    }
    const auto has = [&](const char* index) { return place_of(index, after) < outputs_.size(); };
    if (has("FEV1") && has("FVC")) add_output("FEV1_FVC", after, {});
    if (has("RV") && has("TLC")) add_output("RV_TLC", after, {});
  }
  if (outputs_.empty())
    throw layout.error(
        "no column is an index such as FEV1, FVC or TLC; name one with --column FEV1=HEADER");
  has_post_ = outputs_.back().after;
  for (const bool after : {false, true}) {
    std::vector<Plausibility::Entry> entries;
    for (const Output& output : outputs_) {
      if (output.after == after)
        entries.push_back(
            {index_info(output.index), output.name(),
             output.column ? layout.names()[layout.indices()[*output.column].place] : ""});
    }
    checks_.emplace_back(entries.size(), Plausibility(entries));
  }
  for (std::size_t k = 0; k < outputs_.size(); ++k) {
    findings_.expect(outputs_[k]);
    const IndexInfo* own = layout.fact(Fact::hb) && !outputs_[k].after
                               ? find_index(std::string(outputs_[k].index) + "_Hb")
                               : nullptr;
    if (own == nullptr ||
        std::ranges::count(adjusted_, own, [](const auto& one) { return one.first; }) > 0)
      continue;
    adjusted_.emplace_back(own, k);
    if (const IndexInfo* other = in_other_unit(*own)) adjusted_.emplace_back(other, k);
  }
  before_ = side_of(false);
  after_ = side_of(true);
  outputs_.emplace_back();
}

std::size_t RowInterpreter::place_of(std::string_view index, bool after) const {
  return std::ranges::find_if(
             outputs_,
             [&](const Output& one) { return one.index == index && one.after == after; }) -
         outputs_.begin();
}

void RowInterpreter::add_output(std::string_view index, bool after,
                                std::optional<std::size_t> column) {
  const EquationSet* set =
      options_.reading.references.set_for(index, column ? layout_.indices()[*column].method : "");
  if (place_of(index, after) < outputs_.size() || (set == nullptr && !any_set_predicts(index)))
    return;
  const std::size_t twin = place_of(index, false);
  outputs_.push_back({{index, after},
                      set == nullptr ? nullptr : set->find(index),
                      column,
                      twin < outputs_.size() ? std::optional(twin) : std::nullopt,
                      in_other_unit(index_info(index)) != nullptr ? find_index(index) : nullptr});
}

RowInterpreter::Side RowInterpreter::side_of(bool after) const {
  const auto at = [&](const char* index) { return place_of(index, after); };
  return {at("FEV1"), at("FVC"), at("VC"), at("FEV1_FVC"), at("TLC")};
}

std::string RowInterpreter::header() const {
  std::string text;
  for (const std::string& name : layout_.names()) {
    append_csv_cell(text, name);
    text += ',';
  }
  for (const Output& output : std::span(outputs_).first(outputs_.size() - 1))
    text += fmt::format("{0}_pred,{0}_lln,{0}_uln,{0}_z,", output.name());
  text += has_post_ ? "pattern,severity,response,note" : "pattern,severity,note";
  for (const auto& [index, output] : adjusted_) text += fmt::format(",{}_z", index->id);
  return text + ",findings\n";
}

std::vector<Phrase> RowInterpreter::notices() const {
  std::vector<std::size_t> used;
  std::vector<Phrase> borrowed;
  std::vector<Phrase> lacking;
  const References& references = options_.reading.references;
  for (const Output& output : std::span(outputs_).first(outputs_.size() - 1)) {
    if (output.column) used.push_back(*output.column);
    const EquationSet* set = references.set_for(output.index);
    if (set == nullptr)
      add_once(lacking, phrase("{} has no equation for {}, so its columns are empty.",
                               references.id(), output.index));
    else if (set->is_fallback)
      add_once(borrowed, phrase("{} by {}", output.index, set->title));
  }
  std::vector<Phrase> lines = layout_.notices(used);
  if (!borrowed.empty())
    lines.push_back(
        phrase("Beyond {}, the reference is for {}.", references.id(), in_turn(borrowed, ", ")));
  lines.insert(lines.end(), lacking.begin(), lacking.end());
  return lines;
}

void RowInterpreter::note(const Phrase& words) { add_once(notes_, words); }

void RowInterpreter::check_values() {
  const Body body(row_.subject());
  std::span<Output> left = outputs_;
  for (const auto& [count, check] : checks_) {
    if (count == 0) continue;
    values_.resize(count);
    std::ranges::transform(left.first(count), values_.begin(), &Output::value);
    const std::size_t noted = notes_.size();
    check.check(values_, body, notes_);
    for (std::size_t k = 0; k < count; ++k) left[k].value = values_[k];
    for (Phrase& doubt : std::span(notes_).subspan(left[0].after ? noted : notes_.size()))
      doubt = phrase("after the bronchodilator, {}", doubt);
    left = left.subspan(count);
  }
}

void RowInterpreter::predict() {
  const Subject& subject = row_.subject();
  const auto problem = subject_problem(subject);
  if (problem && (notes_.empty() || (subject.sex && subject.age_y && subject.height_cm)))
    note(*problem);
  if (subject.height_from_arm_span) note("height is from arm span");
  for (Output& output : outputs_) {
    output.prediction.reset();
    output.score.reset();
    if (problem || output.equation == nullptr) continue;
    const EquationSet* of_its_method =
        row_.method().empty() ? nullptr
                              : options_.reading.references.set_for(output.index, row_.method());
    const Equation* equation =
        of_its_method == nullptr ? output.equation : of_its_method->find(output.index);
    if (output.twin) {
      output.prediction = outputs_[*output.twin].prediction;
    } else if (const Predicted predicted = equation->predict(subject);
               std::holds_alternative<Prediction>(predicted)) {
      output.prediction = std::get<Prediction>(predicted);
    } else if (output.value || outputs_.size() == 2) {
      note(std::get<Phrase>(predicted));
    }
    if (!output.value || !output.prediction) continue;
    if (const Phrase doubt = output.with_two_units != nullptr
                                 ? doubt_of_unit(*output.with_two_units, output.name(),
                                                 *output.value, output.prediction->predicted)
                                 : Phrase();
        !doubt.empty()) {
      note(phrase("{} in its header", doubt));
      output.value.reset();
    }
    output.score = Score::of(output.index, output.value, output.prediction);
  }
}

VolumeMethod RowInterpreter::method() const {
  const auto& column =
      outputs_[before_.tlc].column ? outputs_[before_.tlc].column : outputs_[after_.tlc].column;
  const std::string_view name =
      row_.method().empty() && column ? layout_.indices()[*column].method : row_.method();
  return options_.method.value_or(kind_of_method(name));
}

std::string_view RowInterpreter::read_response() {
  Values before;
  Values after;
  Values mirrored;  // A fall counts as the same rise would.
  Values predicted;
  for (const auto index : {&Side::fev1, &Side::fvc}) {
    const Output& first = outputs_[before_.*index];
    const auto& later = outputs_[after_.*index].value;
    if (!first.value || !later) continue;
    before.set(first.index, first.value);
    after.set(first.index, later);
    if (*later < *first.value) mirrored.set(first.index, 2 * *first.value - *later);
    if (first.prediction) predicted.set(first.index, first.prediction->predicted);
  }
  const ResponseCriterion criterion = options_.reading.response_criterion();
  for (const Change& fall : judge_response(criterion, before, mirrored, predicted).changes) {
    if (fall.significant)
      note(phrase("{} falls by {:.2f} L after the bronchodilator", fall.index, fall.rise_L));
  }
  const auto& ratio = outputs_[before_.ratio].score;
  if (const auto& later = outputs_[after_.ratio].score;
      ratio && later && later->low() && !ratio->low())
    note("FEV1/FVC is low only after the bronchodilator");
  const Response judged = judge_response(criterion, before, after, predicted);
  return judged.changes.empty() ? "" : judged.significant() ? "yes" : "no";
}

bool RowInterpreter::append_pattern(std::string& text) {
  const Scheme scheme = options_.reading.scheme;
  const bool post_leads = outputs_[after_.ratio].value &&
                          (scheme == Scheme::gold || outputs_[before_.ratio].index.empty());
  const Side& side = post_leads ? after_ : before_;
  // Static volumes are seldom measured on both sides, and serve either.
  const Output& tlc = outputs_[side.tlc].column ? outputs_[side.tlc]
                                                : outputs_[post_leads ? before_.tlc : after_.tlc];
  ChartScores scores{outputs_[side.fev1].score,
                     outputs_[side.fvc].score,
                     outputs_[side.ratio].score,
                     tlc.score,
                     method(),
                     post_leads || options_.after_bronchodilator};
  if (const auto vc_L = outputs_[side.vc].value;
      uses_largest_vc(scheme) && vc_L > outputs_[side.fvc].value && outputs_[side.fev1].value) {
    const Measurements measured{{{"FEV1", *outputs_[side.fev1].value}, {"VC", *vc_L}}};
    const ChartScores slow = chart_scores(row_.subject(), measured, options_.reading);
    scores.capacity = slow.capacity;
    scores.ratio = slow.ratio;
  }
  const ChartCell cell = read_chart(scheme, scores.lows(scheme));
  const bool has_unjudged_tlc = cell.pattern && tlc.value && !tlc.score;
  if (!cell.note.empty() && !has_unjudged_tlc && (cell.pattern || notes_.empty() || scores.tlc))
    note(cell.note);
  text += ',';
  if (cell.pattern) text += to_string(*cell.pattern);
  text += ',';
  if (cell.pattern) text += severity(scheme, *cell.pattern, scores);
  if (has_post_) text.append(",").append(read_response());
  text += ',';
  if (!notes_.empty()) append_csv_cell(text, in_turn(notes_, "; ").text());
  append_adjusted(text);
  text += ',';
  text += findings_.of(row_, scores.method, outputs_);
  text += '\n';
  return cell.pattern.has_value();
}

void RowInterpreter::append_adjusted(std::string& text) const {
  for (const auto& [index, place] : adjusted_) {
    const Output& output = outputs_[place];
    const double factor = index->factor / index_info(output.index).factor;
    const auto score =
        output.value && row_.subject().hb_g_dL
            ? options_.reading.references.score(index->id, factor * *output.value, row_.subject())
            : std::nullopt;
    std::array<char, 20> cell{};
    text.append(cell.data(), write_number(cell.data(), score ? score->z : std::nan("")));
  }
}

bool RowInterpreter::append_row(const Cells& cells, std::string& text) {
  row_.read(cells);
  notes_.clear();
  for (const Phrase& problem : row_.problems()) notes_.push_back(problem);
  append_input(text, cells, layout_.names().size());
  for (Output& output : outputs_)
    output.value = output.column ? row_.value(*output.column) : std::nullopt;
  check_values();
  predict();
  for (const Output& output : std::span(outputs_).first(outputs_.size() - 1))
    append_prediction(text, output.prediction, output.score);
  return append_pattern(text);
}

}  // namespace pftlab
