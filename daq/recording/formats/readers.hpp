#pragma once

#include "daq/recording/formats/profile.hpp"
#include "daq/recording/recording.hpp"

namespace pftlab {

struct ReadOptions {
  std::vector<Key> overrides;
  std::optional<Profile> profile;
  std::string encoding;  ///< Of a file that does not state its own.
};

/// The recordings in a text table, a `.wf` waveform or an ndd XML export, told apart by content.
std::vector<Recording> read_recordings(const std::filesystem::path& path,
                                       const ReadOptions& options = {});
std::vector<Recording> read_recordings(TextLines lines, const ReadOptions& options = {});

// The formats behind `read_recordings`.
std::vector<Recording> read_table(TextLines lines, const ReadOptions& options);
Recording read_waveform(TextLines lines);
std::vector<Recording> read_ndd_export(TextLines lines);

}  // namespace pftlab
