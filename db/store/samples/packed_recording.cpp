#include "db/store/samples/packed_recording.hpp"
#include <zstd.h>
#include <memory>
#include "daq/recording/formats/readers.hpp"
#include "daq/recording/formats/writer.hpp"
#include "daq/recording/text/limits.hpp"
#include "db/store/samples/sample_codec.hpp"
#include "db/store/seals.hpp"

namespace pftlab {
namespace {

QByteArray compressed(std::string_view plain) {
  const std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                        ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  QByteArray bytes(static_cast<qsizetype>(ZSTD_compressBound(plain.size())), Qt::Uninitialized);
  const std::size_t size =
      ZSTD_compress2(context.get(), bytes.data(), bytes.size(), plain.data(), plain.size());
  if (ZSTD_isError(size) != 0) throw Failure(ZSTD_getErrorName(size));
  return bytes.left(static_cast<qsizetype>(size));
}

std::string expanded(const QByteArray& bytes, const std::string& source) {
  const auto size = ZSTD_getFrameContentSize(bytes.data(), bytes.size());
  std::string plain(size <= limits::kRecordingBytes ? size : 0, '\0');
  if (plain.empty() ||
      ZSTD_decompress(plain.data(), plain.size(), bytes.data(), bytes.size()) != size)
    throw Damaged(phrase("{}: the stored samples are damaged", source));
  return plain;
}

Recording read_text(const std::string& text, const std::string& source) {
  return read_recordings(TextLines::from_text(source, text)).front();
}

/// By way of its text, so that a stored trial gives the same numbers as its file or its export.
std::optional<std::string> encoded(const std::string& text) {
  try {
    return encode_samples(read_text(text, ""));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

QByteArray pack_text(const Recording& recording) { return compressed(to_text(recording)); }

Recording unpack_text(const QByteArray& bytes, const std::string& source) {
  return read_text(expanded(bytes, source), source);
}

QByteArray pack(const Recording& recording) {
  const std::string text = to_text(recording);
  return compressed(encoded(text).value_or(text));
}

Recording unpack(const QByteArray& bytes, const std::string& source) {
  const std::string plain = expanded(bytes, source);
  if (!are_encoded_samples(plain)) return read_text(plain, source);
  Recording recording = decode_samples(plain);
  recording.source = source;
  return recording;
}

}  // namespace pftlab
