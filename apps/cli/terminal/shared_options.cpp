#include "apps/cli/terminal/shared_options.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "apps/services/station/settings.hpp"
#include "apps/services/study/analysis/lab_rules.hpp"
#include "apps/services/tables/equation_file.hpp"
#include "calibration/calibration_file.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/formats/key_names.hpp"
#include "daq/recording/formats/readers.hpp"
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/host/typed_values.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kManyFiles = 20;

bool is_known_key(std::string_view name) {
  plugins();
  return find_fact(name) != nullptr;
}

/// A live recording's further keys are the program's own.
void name_unknown_keys(const std::vector<Recording>& recordings) {
  std::vector<std::string> unknown;
  for (const Recording& recording : recordings) {
    for (const Key& key : recording.keys) {
      if (key.line > 0 && !recording.text(fact::kCalibrationRecords) && !is_known_key(key.name))
        add_once(unknown, excerpt(key.name));
    }
  }
  if (!unknown.empty())
    notify(phrase("no test reads these keys, so they were passed over: {}", joined(unknown)));
}

/// Trials of two stages must not be pooled in silence.
void name_doubtful_stages(const std::vector<Recording>& recordings) {
  std::vector<Phrase> doubts;
  const bool has_phases = std::ranges::any_of(
      recordings, [](const Recording& one) { return one.text(fact::kPhase).has_value(); });
  for (const Recording& recording : recordings) {
    if (const std::string posture = posture_of(recording); !posture.empty() && posture != kSupine)
      add_once(doubts, phrase("the posture {} is a stage of its own; for lying down, write supine",
                              excerpt(posture)));
    const auto drug = recording.text(fact::kBronchodilator);
    if (!has_phases && (recording.text(fact::kSinceBronchodilator) ||
                        (drug && !same_name(*drug, "no") && !same_name(*drug, "none"))))
      add_once(
          doubts,
          "a bronchodilator is named, but no trial counts as after it without the key phase: post");
  }
  std::ranges::for_each(doubts, notify);
}

}  // namespace

Key split_setting(const std::string& setting) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos || equals == 0)
    throw InputError(phrase("--set {} is not of the form KEY=VALUE", excerpt(setting)));
  return {std::string(trimmed(setting.substr(0, equals))),
          std::string(trimmed(setting.substr(equals + 1)))};
}

Key parse_setting(const std::string& setting) {
  Key key = with_usual_name(split_setting(setting));
  if (!is_known_key(key.name))
    notify(phrase("no test reads the key {}; is it misspelt?", excerpt(key.name)));
  return key;
}

const Registry& plugins() {
  static const Registry& registry = []() -> const Registry& {
    for (const Phrase& problem : Registry::installed().problems()) notify(problem);
    return Registry::installed();
  }();
  return registry;
}

std::string tests_help() {
  std::vector<std::string> ids;
  for (const auto& test : Registry::installed().tests()) ids.push_back(test->info().id);
  return joined(ids);
}

void RecordingOptions::declare(Command& command) {
  command.option("FILE!", "", files, "Recordings: text tables, .wf waveforms or ndd XML exports")
      .option("--set", "KEY=VALUE", settings, "Supply or override a key, such as age_y=54")
      .option("--profile", "NAME|FILE", profile, "How to read another device's table")
      .option("--encoding", "NAME", encoding, kEncodingHelp)
      .option("--calibration", "FILE", calibration,
              "Turn flow_V into flow; from 'pftlab calibrate flow'");
}

void Batch::use(const std::function<void()>& work,
                const std::function<void(const Recording&)>& check) {
  try {
    work();
  } catch (const InputError& problem) {
    const std::size_t left_out = std::erase_if(recordings, [&](const Recording& recording) {
      try {
        check(recording);
        return false;
      } catch (const InputError& own) {
        add_once(problems, words_of(own));
        return true;
      }
    });
    if (left_out == 0) problems.emplace_back(words_of(problem));
    if (left_out == 0 || recordings.empty()) refuse_if_any(problems);
    work();
  }
  if (!problems.empty())
    problems.emplace_back("what is named above was left out; the rest was used");
  refuse_if_any(problems);
}

std::vector<Recording> RecordingOptions::read() const {
  Batch batch = read_what_can_be();
  refuse_if_any(batch.problems);
  return std::move(batch.recordings);
}

Batch RecordingOptions::read_what_can_be() const {
  ReadOptions options{.encoding = encoding};
  std::ranges::transform(settings, std::back_inserter(options.overrides), parse_setting);
  if (!profile.empty()) options.profile = find_profile(profile);
  const bool show_progress = files.size() >= kManyFiles && isatty(STDERR_FILENO) != 0;
  std::vector<Recording> recordings;
  std::vector<Phrase> problems;
  for (std::size_t k = 0; k < files.size(); ++k) {
    if (show_progress)
      fmt::print(stderr, "\rReading {} of {}{}", k + 1, files.size(),
                 k + 1 == files.size() ? "\n" : "");
    try {
      std::ranges::move(read_recordings(files[k], options), std::back_inserter(recordings));
    } catch (const InputError& problem) {
      problems.emplace_back(words_of(problem));
    }
  }
  if (recordings.empty()) refuse_if_any(problems);
  name_unknown_keys(recordings);
  name_doubtful_stages(recordings);
  for (const Key& key : Settings::read(home_folder()).test_keys) {
    for (Recording& recording : recordings) {
      if (!recording.text(key.name)) recording.set(key.name, key.value);
    }
  }
  if (!calibration.empty()) apply_calibration_file(calibration, recordings);
  return {std::move(recordings), problems};
}

void ReadingOptions::declare(Command& command) {
  command
      .option("--reference", "ID", reference,
              phrase("{}; by default the lab's, or else the first", joined(References::ids())))
      .option("--equations", "FILE", equations, "The lab's own equations, used before those")
      .option("--scheme", "ID", scheme,
              phrase("{}; by default the lab's, or else the first", joined(scheme_ids())));
}

Reading ReadingOptions::reading() const {
  Facts rules;
  rules.set(Settings::read(home_folder()).rules());
  if (!reference.empty()) rules.set(fact::kReference, reference);
  if (!scheme.empty()) rules.set(fact::kScheme, scheme);
  // Equations that are asked for by name are meant as they are published.
  if (!reference.empty() || !equations.empty()) rules.set(fact::kOwnEquations, "");
  Reading result = reading_from(rules);
  if (!equations.empty()) result.references.prefer(read_equation_file(equations));
  return result;
}

}  // namespace pftlab
