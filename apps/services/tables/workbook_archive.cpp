#include "apps/services/tables/workbook_archive.hpp"

#include <fmt/core.h>
#include <zip.h>
#include <algorithm>
#include <deque>
#include <memory>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "daq/recording/text/limits.hpp"

namespace pftlab {
namespace {

using Zip = std::unique_ptr<zip_t, void (*)(zip_t*)>;
using ZipSource = std::unique_ptr<zip_source_t, void (*)(zip_source_t*)>;

[[noreturn]] void refuse_as_damaged() { throw Failure("it is cut short or damaged"); }

void check_unpacked_size(zip_t* zip) {
  std::size_t unpacked = 0;
  for (zip_int64_t k = 0; k < zip_get_num_entries(zip, 0); ++k) {
    zip_stat_t part{};
    zip_stat_index(zip, k, 0, &part);
    unpacked += std::min<zip_uint64_t>(part.size, limits::kWorkbookBytes + 1);
    if (unpacked > limits::kWorkbookBytes)
      throw Failure(phrase("it unpacks to over {} MB; save the sheet as CSV",
                           limits::kWorkbookBytes / limits::kMegabyte));
  }
}

std::string unpack_part(zip_t* zip, zip_int64_t index) {
  zip_stat_t part{};
  zip_stat_index(zip, index, 0, &part);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(zip, index, 0),
                                                               zip_fclose);
  std::string text(part.size, '\0');
  if (!file || std::cmp_not_equal(zip_fread(file.get(), text.data(), text.size()), text.size()))
    refuse_as_damaged();
  return text;
}

std::string with_all_replaced(std::string_view text, std::string_view old, std::string_view now) {
  std::string result;
  for (std::size_t at = text.find(old); at != std::string_view::npos; at = text.find(old)) {
    result.append(text.substr(0, at)).append(now);
    text.remove_prefix(at + old.size());
  }
  return result.append(text);
}

/// The content of each t element, joined and still escaped.
std::string joined_runs(std::string_view xml) {
  std::string text;
  for (std::size_t end = xml.find("</t>"); end != std::string_view::npos; end = xml.find("</t>")) {
    const std::size_t start = xml.rfind('>', end) + 1;
    text.append(xml.substr(start, end - start));
    xml.remove_prefix(end + 1);
  }
  return text;
}

/// orcus 0.17 skips a text that stands in its cell, but reads the same text as a formula's result.
std::string with_inline_texts_as_results(std::string_view xml) {
  std::string result;
  for (std::size_t at = xml.find("<is>"); at != std::string_view::npos; at = xml.find("<is>")) {
    const std::size_t end = xml.find("</is>", at);
    if (end == std::string_view::npos) refuse_as_damaged();
    result.append(xml.substr(0, at)).append("<f>0</f><v>");
    result.append(joined_runs(xml.substr(at, end - at))).append("</v>");
    xml.remove_prefix(end + std::string_view("</is>").size());
  }
  return with_all_replaced(result.append(xml), "t=\"inlineStr\"", "t=\"str\"");
}

/// The texts are kept in `parts`, because libzip reads them only when the archive is closed.
void rewrite_parts(zip_t* zip, std::deque<std::string>& parts) {
  for (zip_int64_t k = 0; k < zip_get_num_entries(zip, 0); ++k) {
    const char* raw_name = zip_get_name(zip, k, 0);
    const std::string_view name = raw_name != nullptr ? raw_name : "";
    if (name == "xl/_rels/workbook.xml.rels")  // orcus 0.17 follows no path from the root.
      parts.push_back(with_all_replaced(unpack_part(zip, k), "Target=\"/xl/", "Target=\""));
    else if (name.starts_with("xl/worksheets/") && name.ends_with(".xml"))
      parts.push_back(with_inline_texts_as_results(unpack_part(zip, k)));
    else
      continue;
    zip_source_t* text = zip_source_buffer(zip, parts.back().data(), parts.back().size(), 0);
    if (zip_file_replace(zip, k, text, 0) != 0) {
      zip_source_free(text);
      refuse_as_damaged();
    }
    zip_set_file_compression(zip, k, ZIP_CM_STORE, 0);
  }
}

std::string bytes_of(zip_source_t* source) {
  zip_stat_t whole{};
  if (zip_source_stat(source, &whole) != 0 || zip_source_open(source) != 0) refuse_as_damaged();
  std::string bytes(whole.size, '\0');
  zip_source_read(source, bytes.data(), bytes.size());
  zip_source_close(source);
  return bytes;
}

}  // namespace

WorkbookArchive prepare_workbook(const std::string& bytes) {
  std::deque<std::string> parts;
  const ZipSource source(zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr),
                         zip_source_free);
  Zip zip(zip_open_from_source(source.get(), 0, nullptr), zip_discard);
  if (!zip) refuse_as_damaged();
  zip_source_keep(source.get());  // The archive has taken over the first reference.
  check_unpacked_size(zip.get());

  const zip_int64_t book = zip_name_locate(zip.get(), "xl/workbook.xml", 0);
  if (book < 0 && zip_name_locate(zip.get(), "content.xml", 0) < 0)
    throw Failure("it is an archive, but neither .xlsx nor .ods");
  if (book < 0) return {bytes};

  const std::string settings = unpack_part(zip.get(), book);
  rewrite_parts(zip.get(), parts);
  if (zip_t* open = zip.release(); zip_close(open) != 0) {
    zip_discard(open);
    refuse_as_damaged();
  }
  return {bytes_of(source.get()), true,
          settings.find("date1904=\"1\"") != std::string::npos ||
              settings.find("date1904=\"true\"") != std::string::npos};
}

}  // namespace pftlab
