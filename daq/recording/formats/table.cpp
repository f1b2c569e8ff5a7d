// The recording as a text table: pftlab's own, or another device's through a profile.

#include <fmt/core.h>

#include <algorithm>

#include "daq/recording/formats/column_names.hpp"
#include "daq/recording/formats/key_names.hpp"
#include "daq/recording/formats/readers.hpp"
#include "daq/recording/formats/time_base.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr double kLargestSample = 1e9;
constexpr std::size_t kLongestTrialName = 200;

struct Column {
  std::size_t place = 0;
  ColumnUse use;
  bool known = true;  ///< An unknown column is kept only while it holds numbers.
  std::vector<double> samples;
  bool after_hundreds = false;  ///< After 980, 1,020 is no decimal fraction.
};

struct TrialStart {
  std::string name;
  std::size_t row = 0;
  std::vector<Key> keys;  ///< From columns such as `phase`.
};

std::size_t decimals_in(std::string_view number) {
  const std::size_t mark = number.find_first_of(".,");
  return mark == std::string_view::npos ? 0 : number.size() - mark - 1;
}

class RecordingTable {
 public:
  RecordingTable(TableReader table, const Profile* profile) : table_(std::move(table)) {
    if (profile != nullptr)
      choose_columns(*profile);
    else
      choose_columns();
    if (table_.next_row() && !take_units(profile != nullptr)) read_row();
    while (table_.next_row()) read_row();
    std::erase_if(columns_,
                  [&](const Column& column) { return column.samples.size() != lines_.size(); });
    if (lines_.empty()) throw table_.lines().error("the file ends without samples");
  }

  const TableReader& table() const { return table_; }

  /// One recording for each trial, each a copy of `pattern` with its samples.
  std::vector<Recording> split(const Recording& pattern) const {
    std::size_t bytes_each = columns_.size() * sizeof(Channel);
    for (const Column& column : columns_) bytes_each += column.use.channel.size();
    for (const Key& key : pattern.keys)
      bytes_each += sizeof(Key) + key.name.size() + key.value.size();
    if (bytes_each * trials_.size() > limits::kDocumentBytes)
      throw header_error("there are too many keys and columns for so many trials; split the file");
    std::optional<bool> has_several;
    std::vector<Recording> recordings;
    for (std::size_t k = 0; k < trials_.size(); ++k) {
      Recording& recording = recordings.emplace_back(pattern);
      if (trials_.size() > 1)
        recording.source +=
            "#" + (trials_[k].name.empty() ? std::to_string(k + 1) : trials_[k].name);
      for (const Key& key : trials_[k].keys) {
        if (key.value.empty()) continue;
        if (fact::kPatientId.is_named(key.name)) {
          // One person's file may number them in its own way.
          const auto names_another = [&](const TrialStart& other) {
            return other.keys.at(&key - trials_[k].keys.data()).value != key.value;
          };
          if (!has_several) has_several = std::ranges::any_of(trials_, names_another);
          if (!*has_several && pattern.text(fact::kPatientId)) continue;
          if (*has_several) recording.source += " of " + key.value;
        }
        recording.set(key.name, key.value, key.line);
      }
      const std::size_t first = trials_[k].row;
      fill(recording, first, (k + 1 < trials_.size() ? trials_[k + 1].row : lines_.size()) - first);
    }
    return recordings;
  }

 private:
  InputError header_error(const Phrase& cause) const {
    return {table_.lines().source(), table_.header_line(), cause};
  }

  void add_column(std::size_t place, const ColumnUse& use, bool known) {
    if (use.channel == kTrialColumn) {
      trial_column_ = place;
      return;
    }
    for (const Column& other : columns_) {
      if (known && other.use.channel == use.channel)
        throw header_error(phrase("both {} and {} could be {}", excerpt(other.use.column),
                                  excerpt(use.column), use.channel));
    }
    columns_.push_back({place, use, known});
  }

  void choose_columns(const Profile& profile) {
    for (const ColumnUse& use : profile.uses) {
      const auto place = table_.find_column(use.column);
      if (!place)
        throw header_error(
            phrase("the column {} of the profile {} is missing", use.column, profile.name));
      add_column(*place, use, true);
    }
  }

  void choose_columns() {
    for (std::size_t place = 0; place < table_.columns().size(); ++place) {
      const std::string& name = table_.columns()[place];
      const auto use = known_column(name);
      // Beside a column for the trial, ID is the person's.
      const bool is_person =
          fact::kPatientId.is_named(name) ||
          (same_name(name, "id") && (table_.find_column("trial") || table_.find_column("blow")));
      if (const std::string_view key = is_person ? fact::kPatientId.key : key_of_column(name);
          !key.empty())
        key_columns_.emplace_back(place, key);
      else if (!name.empty())
        add_column(place, use.value_or(ColumnUse{name, name}), use.has_value());
    }
  }

  /// A row of units may stand under the names. A profile has its own scales.
  bool take_units(bool has_profile) {
    const auto has_digit_first = [](std::string_view cell) {
      return cell.find_first_of("0123456789") < 2;
    };
    if (std::ranges::any_of(table_.cells(), has_digit_first)) return false;
    std::vector<ColumnUse> uses;
    for (const Column& column : columns_) {
      const std::string unit = folded(table_.cell(column.place));
      const std::string name = folded(column.use.column);
      // It may repeat the header's unit, but `L` under `volume_mL` contradicts it.
      const bool repeats =
          name.ends_with(unit) && (column.use.scale == 1 || !name.ends_with("m" + unit));
      const bool is_named = !column.known || has_profile || repeats;
      const auto use = known_column(column.use.column + " " + unit);
      if (!use && !is_named) return false;
      uses.push_back(use && column.known && !has_profile ? *use : column.use);
    }
    for (std::size_t k = 0; k < uses.size(); ++k) columns_[k].use = uses[k];
    return true;
  }

  /// A file cut inside its last number still parses, but with fewer decimals than every row before.
  void check_row_is_whole() {
    const Cells& cells = table_.cells();
    const std::size_t width = table_.columns().size();
    if (cells.filled() > width)
      throw table_.lines().error(phrase(
          "the row has {} cells under {} columns; are decimal commas mixed with separating commas?",
          cells.filled(), width));
    const std::size_t decimals = decimals_in(cells[width - 1]);
    const bool lost_decimals =
        lines_.size() > 10 && fewest_decimals_ == most_decimals_ && decimals < fewest_decimals_;
    if (!table_.lines().line_is_ended() && (cells.size() < width || lost_decimals))
      throw table_.lines().error("the file is cut off in the middle of this row");
    fewest_decimals_ = std::min(fewest_decimals_, decimals);
    most_decimals_ = std::max(most_decimals_, decimals);
  }

  std::string_view short_cell(std::size_t place) const {
    return table_.cell(place).substr(0, kLongestTrialName);
  }

  bool stage_changes() const {
    for (std::size_t k = 0; k < key_columns_.size(); ++k) {
      const std::string_view cell = short_cell(key_columns_[k].first);
      if (!cell.empty() && !same_name(cell, trials_.back().keys[k].value)) return true;
    }
    return false;
  }

  /// An empty cell means the same as above.
  void begin_trial(std::string_view name) {
    std::vector<Key> keys;
    for (const auto& [place, key] : key_columns_) {
      const bool repeats = short_cell(place).empty() && !trials_.empty();
      keys.push_back(
          repeats ? trials_.back().keys[keys.size()]
                  : Key{std::string(key), std::string(short_cell(place)), table_.lines().number()});
    }
    trials_.push_back(
        {std::string(name.substr(0, kLongestTrialName)), lines_.size(), std::move(keys)});
  }

  void read_row() {
    check_row_is_whole();
    const std::string_view trial = trial_column_ ? table_.cell(*trial_column_) : "";
    if (trials_.empty() ||
        (!trial.empty() && trial.substr(0, kLongestTrialName) != trials_.back().name) ||
        stage_changes())
      begin_trial(trial);
    if (trials_.size() > limits::kTrials ||
        (lines_.size() + 1) * (columns_.size() + 1) > limits::kSamples)
      throw table_.lines().error(phrase("the file holds more than {} trials or {} million values",
                                        limits::kTrials, limits::kSamples / 1'000'000));
    for (Column& column : columns_) {
      const auto value =
          column.known ? table_.number(column.place) : parse_number(table_.cell(column.place));
      if (!value) continue;
      if (column.known && column.use.channel != kTimeColumn && std::abs(*value) > kLargestSample) {
        throw table_.lines().error(
            phrase("{} {:g} is beyond any sensor's range", column.use.column, *value));
      }
      const std::string_view text = table_.cell(column.place);
      if (column.after_hundreds && may_be_thousands(text))
        throw table_.lines().error(
            phrase("{} has a thousands separator; save it without", column.use.column));
      column.after_hundreds = column.known && std::abs(*value) >= 300 && decimals_in(text) == 0;
      column.samples.push_back(*value * column.use.scale);
    }
    lines_.push_back(table_.lines().number());
  }

  void fill(Recording& recording, std::size_t first, std::size_t count) const {
    if (count < 2)
      throw InputError(recording.source, lines_[first], "one sample is not a recording");
    Samples times_s;
    for (const Column& column : columns_) {
      const Samples part = Samples(column.samples).subspan(first, count);
      if (column.use.channel == kTimeColumn)
        times_s = part;
      else
        recording.channels.push_back({column.use.channel, {{part.begin(), part.end()}}});
    }
    if (!times_s.empty())
      return apply_time_column(recording, times_s, std::span(lines_).subspan(first, count));
    const auto rate_Hz = recording.number(fact::kRate);
    if (!rate_Hz)
      throw header_error("the column time_s is missing, and no key rate_Hz takes its place");
    for (Channel& channel : recording.channels) channel.signal.period_s = 1 / *rate_Hz;
  }

  TableReader table_;
  std::vector<Column> columns_;
  std::optional<std::size_t> trial_column_;
  std::vector<std::pair<std::size_t, std::string_view>> key_columns_;
  std::vector<TrialStart> trials_;
  std::vector<std::size_t> lines_;
  std::size_t fewest_decimals_ = std::string::npos;
  std::size_t most_decimals_ = 0;
};

TextLines as_one_column(TextLines lines) {
  std::string text = lines.rest(limits::kLineBytes);
  const std::size_t other_separator = text.find_first_of(";\t");
  std::ranges::replace(text, other_separator == std::string::npos ? ',' : text[other_separator],
                       '\n');
  return TextLines::from_text(lines.source(), text);
}

TableReader open_table(TextLines lines, const std::vector<Profile>& candidates, bool chosen) {
  if (chosen && !candidates[0].columns.empty()) {
    return {candidates[0].one_row ? as_one_column(std::move(lines)) : std::move(lines),
            candidates[0].columns};
  }
  const auto is_column_name = [&](std::string_view cell) {
    const auto is_cell = [&](const ColumnUse& use) { return same_name(use.column, cell); };
    return known_column(cell) || std::ranges::any_of(candidates, [&](const Profile& profile) {
             return std::ranges::any_of(profile.uses, is_cell);
           });
  };
  return {std::move(lines), is_column_name,
          phrase("a column such as time_s, flow_L_s or volume_L{}",
                 Phrase("; another device's file needs --profile").as_aside()),
          true};
}

const Profile* recognise(const TableReader& table, const std::vector<Profile>& candidates) {
  const auto found = std::ranges::find_if(candidates, [&](const Profile& profile) {
    return std::ranges::all_of(profile.recognised_by, [&](const std::string& name) {
      return table.find_column(name).has_value();
    });
  });
  return found == candidates.end() ? nullptr : &*found;
}

void copy_file_keys(const TableReader& table, Recording& recording) {
  for (const Key& key : table.keys()) {
    for (const Key& other : table.keys()) {
      if (other.line >= key.line || !same_name(other.name, key.name) || other.value == key.value)
        continue;
      if (same_name(key.name, "comment") || same_name(key.name, "note")) continue;
      throw InputError(recording.source, key.line,
                       phrase("{} was already given as {} on line {}", key.name,
                              excerpt(other.value), other.line));
    }
    const Key usual = with_usual_name(key);
    const bool is_given = std::ranges::any_of(
        table.keys(), [&](const Key& other) { return same_name(other.name, usual.name); });
    recording.set(is_given ? key.name : usual.name, key.value, key.line);
  }
}

Recording typed_readings(const TableReader& table, const ReadOptions& options) {
  Recording recording{{.source = table.lines().source(), .header_line = table.header_line()},
                      {{std::string(kTypedChannel), {{0, 0}, 1}}}};
  copy_file_keys(table, recording);
  recording.set(options.overrides);
  return recording;
}

/// Some devices write their settings into the header, as `name=value;name=value`.
void copy_header_keys(const TableReader& table, const Profile& profile, Recording& recording) {
  for (const std::string& cell : table.columns()) {
    for (const std::string& setting : split(cell, ";()")) {
      for (const HeaderKey& use : profile.header_keys) {
        if (use.is_prefix && setting.starts_with(use.name))
          recording.set(use.key, setting.substr(use.name.size()));
      }
      const std::size_t equals = setting.find('=');
      if (equals == std::string::npos) continue;
      const auto use =
          std::ranges::find(profile.header_keys, setting.substr(0, equals), &HeaderKey::name);
      if (use == profile.header_keys.end()) continue;
      const std::string text = setting.substr(equals + 1);
      const auto value = parse_number(text);
      if (!value) throw recording.error(phrase("{} {}", use->name, number_problem(text)));
      recording.set(use->key, *value * use->scale);
    }
  }
}

}  // namespace

std::vector<Recording> read_table(TextLines lines, const ReadOptions& options) {
  Recording pattern{{.source = lines.source()}};
  std::vector<Profile> candidates =
      options.profile ? std::vector{*options.profile} : installed_profiles();
  if (!options.profile)
    std::erase_if(candidates, [](const Profile& profile) { return profile.recognised_by.empty(); });
  TableReader table = open_table(std::move(lines), candidates, options.profile.has_value());
  if (table.columns().empty()) return {typed_readings(table, options)};
  const Profile* profile = options.profile ? candidates.data() : recognise(table, candidates);
  const RecordingTable samples(std::move(table), profile);

  pattern.header_line = samples.table().header_line();
  if (profile != nullptr) {
    pattern.keys = profile->keys;
    copy_header_keys(samples.table(), *profile, pattern);
  }
  if (profile != nullptr && !options.profile)
    pattern.notices.push_back(phrase("Read with the profile {}.", profile->name));
  if (samples.table().lines().guessed_code_page() && !samples.table().keys().empty())
    pattern.notices.emplace_back(
        "The text is not UTF-8, and was read as Windows-1252; --encoding names another.");
  copy_file_keys(samples.table(), pattern);
  pattern.set(options.overrides);
  return samples.split(pattern);
}

}  // namespace pftlab
