#include "calibration/tool_register.hpp"

#include <algorithm>
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::string_view kRegistered = "tool registered";
constexpr std::string_view kRetired = "tool retired";

Question syringe_volume() {
  return {.key = fact::kSyringe.name(),
          .plausible = fact::kSyringe.range,
          .certified = "Volume of the syringe (L)"};
}

void add_certified(const Procedure& procedure, std::vector<Question>& questions) {
  for (const Step& step : procedure.steps) {
    if (step.question && !step.question->certified.empty() &&
        std::ranges::count(questions, step.question->key, &Question::key) == 0)
      questions.push_back(*step.question);
  }
}

std::string values_text(const std::vector<Key>& keys) {
  std::vector<std::string> parts(keys.size());
  std::ranges::transform(keys, parts.begin(),
                         [](const Key& key) { return key.name + "=" + key.value; });
  return joined(parts, " ");
}

/// The message's values are the tool's number, its certified values and its expiry.
Tool tool_in(const Phrase& text) {
  Tool tool{text.values.at(0).source};
  for (const std::string& part : split(text.values.at(1).source, " "))
    tool.certified.push_back({part.substr(0, part.find('=')), part.substr(part.find('=') + 1)});
  if (text.values.size() > 2) tool.expires = parse_date(text.values[2].source);
  return tool;
}

}  // namespace

std::vector<Question> certified_values(const DeviceInfo& device) {
  std::vector<Question> questions{syringe_volume()};
  for (const Check& check : all_checks()) {
    for (const bool calibrate : {false, true}) {
      if (can_run(check, calibrate, device))
        add_certified(check.procedure_to(calibrate)(device), questions);
    }
  }
  return questions;
}

std::vector<Tool> registered_tools(const QualityLog& log) {
  std::vector<Tool> tools;
  for (const LogEntry& entry : log.entries) {
    if (entry.kind != kRegistered && entry.kind != kRetired) continue;
    std::erase_if(tools, [&](const Tool& one) {
      return same_name(one.serial, entry.text.values.at(0).source);
    });
    if (entry.kind == kRegistered) tools.insert(tools.begin(), tool_in(entry.text));
  }
  return tools;
}

LogEntry registration_of(const Tool& tool, const DeviceInfo& device) {
  if (folded(tool.serial).empty()) throw InputError("give the tool's serial number");
  const std::vector<Question> known = certified_values(device);
  std::vector<std::string> names(known.size());
  std::ranges::transform(known, names.begin(), &Question::key);
  std::vector<Key> values;
  for (const Key& key : tool.certified) {
    const auto question = std::ranges::find_if(
        known, [&](const Question& one) { return same_name(one.key, key.name); });
    if (question == known.end())
      throw InputError(phrase("{} is not a certified value on this rig; use {}", excerpt(key.name),
                              joined(names)));
    const auto value = parse_number(key.value);
    if (!value || !question->plausible.holds(*value))
      throw InputError(phrase("{} must be a number from {:g} to {:g}", question->certified,
                              question->plausible.from, question->plausible.to));
    values.push_back({question->key, fmt::format("{:g}", *value)});
  }
  if (values.empty())
    throw InputError(
        phrase("give at least one certified value{}", phrase(": {}", joined(names)).as_aside()));
  const std::string serial(trimmed(tool.serial));

  const Phrase listed = Phrase::verbatim(values_text(values));
  return {.kind = std::string(kRegistered),
          .text = tool.expires
                      ? phrase("{}: {}; until {}", serial, listed, to_string(*tool.expires))
                      : phrase("{}: {}", serial, listed)};
}

LogEntry retirement_of(const std::string& serial, const QualityLog& log) {
  if (std::ranges::none_of(registered_tools(log),
                           [&](const Tool& one) { return same_name(one.serial, serial); }))
    throw InputError(phrase("the register has no tool {}", excerpt(serial)));
  return {.kind = std::string(kRetired), .text = phrase("{} is no longer used", serial)};
}

std::vector<Tool> tools_for(const Check& check, const Procedure& procedure, const QualityLog& log,
                            Date today, std::string_view preferred) {
  std::vector<Question> needed;
  if (check.tool == tool::kSyringe) needed.push_back(syringe_volume());
  add_certified(procedure, needed);
  std::vector<Tool> all = registered_tools(log);
  std::ranges::stable_sort(all, {}, [&](const Tool& one) {
    return std::pair(!same_name(one.serial, preferred), one.has_expired(today));
  });

  std::vector<Tool> used;
  for (const Question& question : needed) {
    const auto value_on = [&](const Tool& one) {
      return parse_number(Facts{one.certified}.text(question.key).value_or(""));
    };
    const auto found = std::ranges::find_if(all, [&](const Tool& one) {
      return value_on(one) && question.plausible.holds(*value_on(one));
    });
    if (found == all.end()) continue;
    auto known = std::ranges::find(used, found->serial, &Tool::serial);
    if (known == used.end()) known = used.insert(known, Tool{found->serial, {}, found->expires});
    known->certified.push_back({question.key, fmt::format("{:g}", *value_on(*found))});
  }
  return used;
}

std::vector<Phrase> expiry_notices(std::span<const Tool> tools, Date today) {
  std::vector<Phrase> notices;
  for (const Tool& one : tools) {
    if (one.has_expired(today))
      notices.push_back(
          phrase("The certificate of {} expired on {}.", one.serial, to_string(*one.expires)));
  }
  return notices;
}

Phrase certified_words(const Tool& tool, const DeviceInfo& device) {
  const std::vector<Question> known = certified_values(device);
  std::vector<Phrase> parts;
  for (const Key& key : tool.certified) {
    const auto question = std::ranges::find(known, key.name, &Question::key);
    if (question != known.end()) parts.push_back(phrase("{}: {}", question->certified, key.value));
  }
  return in_turn(parts, "; ");
}

Phrase words_of_entry(const LogEntry& entry) {
  return entry.kind == kRegistered ? entry.text.values.at(0) : entry.text;
}

}  // namespace pftlab
