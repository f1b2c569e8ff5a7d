#include "daq/recording/recording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/signal/filters.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

template <typename List>
auto* find_named(List& list, std::string_view name) {
  const auto found =
      std::ranges::find_if(list, [&](const auto& item) { return same_name(item.name, name); });
  return found == list.end() ? nullptr : &*found;
}

}  // namespace

bool Recording::has(std::string_view channel) const {
  return find_named(channels, channel) != nullptr;
}

const Signal& Recording::raw(std::string_view channel) const {
  if (const Channel* found = find_named(channels, channel)) return found->signal;
  throw error(phrase("the column {} is missing", channel));
}

Signal Recording::signal(std::string_view channel) const {
  const Signal& recorded = raw(channel);
  if (keys.empty()) return recorded;
  const auto delay_s = number(fact::kDelay, channel.substr(0, channel.find('_')));
  return delay_s ? advanced(recorded, *delay_s) : recorded;
}

void Recording::set_channel(std::string_view name, Signal signal) {
  if (Channel* found = find_named(channels, name))
    found->signal = std::move(signal);
  else
    channels.push_back({std::string(name), std::move(signal)});
}

}  // namespace pftlab
