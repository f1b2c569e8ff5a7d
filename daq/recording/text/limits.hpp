#pragma once

#include <cstddef>

#include "models/words/errors.hpp"

/// What a file may hold. Each is far above what labs bring; docs/files.md states them.
namespace pftlab::limits {

constexpr std::size_t kMegabyte = 1U << 20U;

constexpr std::size_t kLineBytes = 16 * kMegabyte;
constexpr std::size_t kRecordingBytes = 512 * kMegabyte;
/// Of what is read whole: XML, a study file, a translation.
constexpr std::size_t kDocumentBytes = 64 * kMegabyte;
/// Of settings, profiles, wiring, orders, and all the keys of a recording.
constexpr std::size_t kSettingsBytes = kMegabyte;
/// Of all the parts of a workbook, unpacked.
constexpr std::size_t kWorkbookBytes = 512 * kMegabyte;
constexpr std::size_t kWorkbookCells = 10'000'000;
constexpr std::size_t kColumns = 4096;
constexpr std::size_t kKeys = 1000;
constexpr std::size_t kSamples = 30'000'000;
constexpr std::size_t kTrials = 20'000;
constexpr std::size_t kXmlTags = 2'000'000;
constexpr std::size_t kNesting = 64;

}  // namespace pftlab::limits

namespace pftlab {

inline InputError too_large(const std::string& source, std::size_t most_bytes) {
  return {
      source, 0,
      phrase("is larger than {} MB, the limit for such a file", most_bytes / limits::kMegabyte)};
}

}  // namespace pftlab
