#include "db/store/visits/past_visit.hpp"

#include <charconv>
#include <map>
#include "models/study/volume_method.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

bool is_same_reading(const PastValue& one, const PastValue& other) {
  return one.stage == other.stage && one.method == other.method && one.index == other.index;
}

bool can_join(const PastVisit& one, const PastVisit& other) {
  return one.day == other.day && std::ranges::none_of(one.values, [&](const PastValue& value) {
           return std::ranges::any_of(other.values, [&](const PastValue& second) {
             return is_same_reading(value, second) &&
                    std::abs(value.value - second.value) > 0.01 * std::abs(value.value);
           });
         });
}

}  // namespace

std::string PastVisit::method_in(std::string_view stage) const {
  const NamedMethod* best = nullptr;
  for (const PastValue& one : values) {
    if (one.stage != stage || one.method.empty()) continue;
    const auto plain = std::ranges::find_if(values, [&](const PastValue& other) {
      return other.stage == stage && other.method.empty() && other.index == one.index;
    });
    const auto methods = named_methods().items();
    const auto method = std::ranges::find(methods, one.method, &NamedMethod::name);
    if (method != methods.end() && (plain == values.end() || plain->value == one.value) &&
        (best == nullptr || method->kind < best->kind))
      best = &*method;
  }
  return best == nullptr ? "" : best->name;
}

Values PastVisit::values_in(std::string_view stage) const {
  Values found;
  for (const std::string& method : {method_in(stage), std::string()}) {
    for (const PastValue& one : values) {
      if (one.stage == stage && one.method == method) found.set(one.index, one.value);
    }
  }
  return found;
}

std::vector<std::string> PastVisit::stages() const {
  std::vector<std::string> ids;
  for (const PastValue& one : values) add_once(ids, one.stage);
  std::ranges::stable_partition(ids, [](const std::string& stage) { return stage == "pre"; });
  return ids;
}

std::string readings_text(const std::vector<PastValue>& values) {
  std::string text;
  for (const PastValue& one : values)
    fmt::format_to(std::back_inserter(text), "{}\t{}\t{}\t{:.6g}\n", one.stage, one.method,
                   one.index, one.value);
  return text;
}

std::vector<PastValue> parse_readings(std::string_view text) {
  const auto next = [&](char end) {
    const std::string_view part = text.substr(0, text.find(end));
    text.remove_prefix(std::min(text.size(), part.size() + 1));
    return part;
  };
  std::vector<PastValue> values;
  while (!text.empty()) {
    PastValue& one = values.emplace_back(
        PastValue{std::string(next('\t')), std::string(next('\t')), std::string(next('\t'))});
    const std::string_view number = next('\n');
    std::from_chars(number.data(), number.data() + number.size(), one.value);
  }
  return values;
}

std::vector<PastVisit> standing_visits(std::vector<PastVisit> visits) {
  std::map<std::string, std::string> latest;
  for (const PastVisit& visit : visits) {
    if (!visit.origin.empty()) latest[visit.origin] = std::max(latest[visit.origin], visit.issued);
  }
  std::erase_if(visits, [&](const PastVisit& visit) {
    return visit.values.empty() || (!visit.origin.empty() && visit.issued < latest[visit.origin]);
  });
  std::ranges::stable_sort(visits, {}, &PastVisit::day);
  std::vector<PastVisit> days;
  for (PastVisit& visit : visits) {
    if (days.empty() || (days.back().has_pdf && visit.has_pdf) || !can_join(days.back(), visit)) {
      days.push_back(std::move(visit));
      continue;
    }
    PastVisit& day = days.back();
    for (const PastValue& one : visit.values) {
      if (std::ranges::none_of(day.values,
                               [&](const PastValue& other) { return is_same_reading(one, other); }))
        day.values.push_back(one);
    }
    for (const Key& key : visit.facts.keys) {
      if (!day.facts.text(key.name)) day.facts.set(key);
    }
    if (visit.has_pdf) std::tie(day.id, day.has_pdf) = std::pair(visit.id, true);
  }
  return days;
}

}  // namespace pftlab
