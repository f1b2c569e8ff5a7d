#pragma once

#include <stdexcept>
#include <string>

#include "models/signal/growing_list.hpp"

namespace pftlab {

/// The inputs, outputs or cues that there are. Each name has one number, even before it is added.
template <typename Info, typename Member, Member Info::*member>
class OpenList {
 public:
  explicit OpenList(std::span<const Info> common) : known_(common) {
    for (const Info& info : common) named(info.name);
  }

  std::span<const Info> known() const { return known_.items(); }
  void add(const Info& info) { known_.add(info, member); }
  Member named(std::string_view name) {
    constexpr std::size_t kLast = 255;
    return static_cast<Member>(std::min(kLast, names_.add(std::string(name), std::identity())));
  }

  /// Null for one that was never added.
  const Info* find(Member wanted) const {
    const std::span<const Info> all = known();
    const auto found = std::ranges::find(all, wanted, member);
    return found == all.end() ? nullptr : &*found;
  }
  const Info& at(Member wanted) const {
    if (const Info* info = find(wanted)) return *info;
    throw std::out_of_range(
        "no plugin offers " +
        names_.items()[std::min(static_cast<std::size_t>(wanted), names_.items().size() - 1)]);
  }

 private:
  GrowingList<Info> known_;
  GrowingList<std::string> names_;
};

}  // namespace pftlab
