#pragma once

#include <functional>
#include "modules/serial/description.hpp"

namespace pftlab::serial {

struct Frame {
  /// One for each field. Nothing where the device has no reading.
  std::vector<std::optional<double>> values;
  std::size_t lost_before = 0;
};

/// Finds a device's frames in its bytes, however they are split, and counts those that are lost.
class FrameReader {
 public:
  explicit FrameReader(Description device) : device_(std::move(device)) {}

  std::vector<Frame> take(std::string_view bytes);

 private:
  /// As it stands in the frame, before its scale.
  struct Reading {
    bool is_sound = false;
    std::optional<double> number;
  };

  void take_lines(std::vector<Frame>& frames);
  void take_binary(std::vector<Frame>& frames);
  bool is_frame(std::string_view bytes) const;
  /// False if a field cannot be read.
  bool add_frame(const std::function<Reading(const Field&)>& read, std::vector<Frame>& frames);

  Description device_;
  std::string unread_;
  bool has_begun_ = false;
  double spoilt_ = 0;  ///< Frames since the last sound one. A byte counts for its share.
  std::uint64_t last_count_ = 0;
};

}  // namespace pftlab::serial
