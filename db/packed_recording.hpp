#pragma once

#include <QByteArray>

#include "daq/recording.hpp"

namespace pftlab {

/// The text format, compressed with zstd and its checksum.
QByteArray pack(const Recording& recording);
Recording unpack(const QByteArray& bytes, const std::string& source);

}  // namespace pftlab
