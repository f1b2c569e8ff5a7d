#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <list>
#include <mutex>
#include <span>
#include <vector>

namespace pftlab {

/// A list that plugins add to while any thread reads it. What was read stays valid.
template <typename Item>
class GrowingList {
 public:
  explicit GrowingList(std::span<const Item> first = {})
      : latest_(&versions_.emplace_back(first.begin(), first.end())) {}

  std::span<const Item> items() const { return *latest_.load(std::memory_order_acquire); }

  /// Unless one with the same `key` is there already. Returns the place of that key.
  template <typename Key>
  std::size_t add(const Item& item, Key key) {
    const std::lock_guard lock(mutex_);
    const std::span<const Item> known = items();
    const auto found = std::ranges::find(known, std::invoke(key, item), key);
    if (found == known.end()) {
      versions_.emplace_back(known.begin(), known.end()).push_back(item);
      latest_.store(&versions_.back(), std::memory_order_release);
    }
    return found - known.begin();
  }

 private:
  std::mutex mutex_;
  std::list<std::vector<Item>> versions_;
  std::atomic<const std::vector<Item>*> latest_;
};

}  // namespace pftlab
