#include "db/packed_recording.hpp"

#include <zstd.h>

#include "daq/formats/readers.hpp"
#include "daq/formats/writer.hpp"

namespace pftlab {

QByteArray pack(const Recording& recording) {
  const std::string text = to_text(recording);
  const std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                        ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  QByteArray bytes(static_cast<qsizetype>(ZSTD_compressBound(text.size())), Qt::Uninitialized);
  const std::size_t size =
      ZSTD_compress2(context.get(), bytes.data(), bytes.size(), text.data(), text.size());
  if (ZSTD_isError(size) != 0) throw std::runtime_error(ZSTD_getErrorName(size));
  return bytes.left(static_cast<qsizetype>(size));
}

Recording unpack(const QByteArray& bytes, const std::string& source) {
  const auto size = ZSTD_getFrameContentSize(bytes.data(), bytes.size());
  std::string text(size <= limits::kRecordingBytes ? size : 0, '\0');
  if (ZSTD_decompress(text.data(), text.size(), bytes.data(), bytes.size()) != size)
    throw std::runtime_error(source + ": the stored samples are damaged");
  return read_recordings(TextLines::from_text(source, text)).front();
}

}  // namespace pftlab
