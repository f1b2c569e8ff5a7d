#pragma once

#include <QByteArray>
#include "daq/recording/recording.hpp"

namespace pftlab {

/// The text format, compressed with zstd and its checksum, as study files hold it.
QByteArray pack_text(const Recording& recording);
Recording unpack_text(const QByteArray& bytes, const std::string& source);

/// All that the text would give back, in much less room, and with a checksum too.
QByteArray pack(const Recording& recording);
/// Reads either. Both throw Damaged.
Recording unpack(const QByteArray& bytes, const std::string& source);

}  // namespace pftlab
