#pragma once

#include <deque>

namespace pftlab {

/// Follows breathing as it happens. Volume rises with expiration.
class BreathWatch {
 public:
  void add(double time_s, double volume_L);
  /// Forgets the breaths so far.
  void reset() { ends_.clear(); }

  struct End {
    double time_s = 0;
    double level_L = 0;
    double expired_L = 0;
  };
  /// The latest end-expirations, oldest first.
  const std::deque<End>& ends() const { return ends_; }
  /// How many there have ever been.
  std::size_t total() const { return total_; }

  /// Whether the last `count` breaths ended within `share` of their size of each other.
  bool is_steady(std::size_t count, double share) const;
  /// True in the moment when a breath out of the usual size turns into a breath in.
  bool at_end_expiration() const;
  double tidal_volume_L() const;

 private:
  std::deque<End> ends_;
  std::size_t total_ = 0;
  bool started_ = false;
  bool expiring_ = false;
  double volume_L_ = 0;
  double extreme_L_ = 0;
  double extreme_s_ = 0;
  double inspired_to_L_ = 0;
};

}  // namespace pftlab
