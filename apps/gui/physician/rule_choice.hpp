#pragma once

#include <QStringList>

#include "daq/recording/recording.hpp"

namespace pftlab {

/// One of the rules that a study is read by, as a list to choose from.
struct RuleChoice {
  static RuleChoice reference();
  /// Those of the first test. The others follow where they have the same one.
  static RuleChoice standard();
  static RuleChoice scheme();

  Key at(int place) const { return {key, ids.at(place)}; }
  /// The first place stands for an id that is not in the list.
  int place_of(std::string_view id) const;

  std::string key;
  std::vector<std::string> ids;
  QStringList titles;
};

}  // namespace pftlab
