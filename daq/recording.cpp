#include "daq/recording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "daq/text/parse.hpp"
#include "models/signal/filters.hpp"
#include "models/words.hpp"

namespace pftlab {
namespace {

template <typename List>
auto* find_named(List& list, std::string_view name) {
  const auto found =
      std::ranges::find_if(list, [&](const auto& item) { return same_name(item.name, name); });
  return found == list.end() ? nullptr : &*found;
}

}  // namespace

void Recording::set(std::string_view key, std::string_view value, std::size_t line) {
  Key entry{std::string(key), std::string(value), line};
  std::erase_if(keys, [&](const Key& other) { return same_name(other.name, entry.name); });
  if (!entry.value.empty()) keys.push_back(std::move(entry));
}

void Recording::set(std::string_view key, double value) { set(key, fmt::format("{:.7g}", value)); }

std::optional<std::string_view> Recording::text(std::string_view key) const {
  const Key* found = find_named(keys, key);
  if (found == nullptr) return std::nullopt;
  return found->value;
}

std::optional<double> Recording::number(std::string_view key, Range plausible) const {
  const auto written = text(key);
  if (!written) return std::nullopt;
  const auto value = parse_number(*written);
  if (!value) throw error(key, number_problem(*written));
  if (!plausible.holds(*value))
    throw error(key, fmt::format("{:g} is outside {:g} to {:g}; check its unit", *value,
                                 plausible.from, plausible.to));
  return value;
}

double Recording::required(std::string_view key, Range plausible) const {
  if (const auto value = number(key, plausible)) return *value;
  throw error(fmt::format(
      "the key {0} is missing; add '# {0}: VALUE' above the header, or --set {0}=VALUE", key));
}

std::optional<Date> Recording::date(std::string_view key) const {
  const auto written = text(key);
  if (!written) return std::nullopt;
  try {
    return parse_date(*written, parse_date_order(text("date_order").value_or("")));
  } catch (const AmbiguousDate& question) {
    throw error(
        key, std::string(question.what()) + ", or add --set date_order=day-first or month-first");
  } catch (const InputError& problem) {
    throw error(key, problem.what());
  }
}

std::optional<std::size_t> Recording::choice(std::string_view key,
                                             std::initializer_list<std::string_view> words) const {
  const auto written = text(key);
  if (!written) return std::nullopt;
  const auto* found =
      std::ranges::find_if(words, [&](std::string_view word) { return same_name(word, *written); });
  if (found == words.end())
    throw error(key, fmt::format("{} is not one of {}", excerpt(*written), fmt::join(words, ", ")));
  return found - words.begin();
}

bool Recording::flag(std::string_view key) const {
  return choice(key, {"no", "yes", "false", "true", "0", "1"}).value_or(0) % 2 == 1;
}

bool Recording::has(std::string_view channel) const {
  return find_named(channels, channel) != nullptr;
}

const Signal& Recording::raw(std::string_view channel) const {
  if (const Channel* found = find_named(channels, channel)) return found->signal;
  throw error(fmt::format("the column {} is missing", channel));
}

Signal Recording::signal(std::string_view channel) const {
  const Signal& recorded = raw(channel);
  if (keys.empty()) return recorded;
  const auto delay_s =
      number(fmt::format("{}_delay_s", channel.substr(0, channel.find('_'))), {-30, 30});
  return delay_s ? advanced(recorded, *delay_s) : recorded;
}

void Recording::set_channel(std::string_view name, Signal signal) {
  if (Channel* found = find_named(channels, name))
    found->signal = std::move(signal);
  else
    channels.push_back({std::string(name), std::move(signal)});
}

InputError Recording::error(std::string_view key, const std::string& cause) const {
  const Key* found = find_named(keys, key);
  return {source, found == nullptr ? header_line : found->line, fmt::format("{} {}", key, cause)};
}

}  // namespace pftlab
