#include "daq/recording/text/encoding.hpp"

#include <unicode/ucnv.h>
#include <unicode/ucnv_cb.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>
#include <array>

#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::string xml_encoding(std::string_view start) {
  if (!start.starts_with("<?xml")) return "";
  const auto words = split(start.substr(0, std::min(start.find('>'), std::size_t{200})), " =\"'?");
  for (std::size_t k = 0; k + 1 < words.size(); ++k) {
    // Editors save UTF-16 exports as UTF-8, and leave the declaration as it was.
    if (words[k] == "encoding" && !folded(words[k + 1]).starts_with("utf")) return words[k + 1];
  }
  return "";
}

void as_windows_1252(const void* used, UConverterToUnicodeArgs* to, const char* bytes, int count,
                     UConverterCallbackReason reason, UErrorCode* status) {
  if (reason > UCNV_IRREGULAR) return;
  **static_cast<bool* const*>(used) = true;
  *status = U_ZERO_ERROR;
  const icu::UnicodeString letters(bytes, count, "windows-1252");
  ucnv_cbToUWriteUChars(to, letters.getBuffer(), letters.length(), 0, status);
}

}  // namespace

struct Decoder::Converter {
  icu::LocalUConverterPointer from;
  icu::LocalUConverterPointer to;
  std::array<char16_t, 1024> pivot{};
  char16_t* pivot_read = pivot.data();
  char16_t* pivot_written = pivot.data();
  bool used_code_page = false;
  bool* context = &used_code_page;
};

Decoder::Decoder(const std::string& encoding) : converter_(std::make_shared<Converter>()) {
  UErrorCode status = U_ZERO_ERROR;
  converter_->from.adoptInstead(ucnv_open(encoding.empty() ? "UTF-8" : encoding.c_str(), &status));
  if (converter_->from.isNull() != 0)
    throw InputError(phrase("{} is not an encoding; give one such as CP1250", excerpt(encoding)));
  converter_->to.adoptInstead(ucnv_open("UTF-8", &status));
  if (encoding.empty())
    ucnv_setToUCallBack(converter_->from.getAlias(), as_windows_1252, &converter_->context, nullptr,
                        nullptr, &status);
}

std::string Decoder::take(std::string_view bytes, bool is_last) {
  UErrorCode status = U_ZERO_ERROR;
  Converter& state = *converter_;
  // A byte gives at most one letter of a code page, and the last piece may have left some.
  const std::size_t room = 4 * bytes.size() + 16;
  const auto text = std::make_unique_for_overwrite<char[]>(room);  // NOLINT(*-c-arrays)
  char* to = text.get();
  const char* from = bytes.empty() ? "" : bytes.data();
  ucnv_convertEx(state.to.getAlias(), state.from.getAlias(), &to, to + room, &from,
                 from + bytes.size(), state.pivot.data(), &state.pivot_read, &state.pivot_written,
                 state.pivot.end(), 0, static_cast<UBool>(is_last), &status);
  return {text.get(), to};
}

bool Decoder::used_code_page() const { return converter_->used_code_page; }

std::string stated_encoding(std::string_view start) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), start.data(),
                 static_cast<int>(std::min<std::size_t>(start.size(), 64)), &status);
  const UCharsetMatch* match = ucsdet_detect(detector.getAlias(), &status);
  const std::string name = match == nullptr ? "" : ucsdet_getName(match, &status);
  return name.starts_with("UTF-16") || name.starts_with("UTF-32") || start.starts_with("\uFEFF")
             ? name
             : xml_encoding(start);
}

}  // namespace pftlab
