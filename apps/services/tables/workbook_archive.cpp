#include "apps/services/tables/workbook_archive.hpp"

#include <fmt/core.h>
#include <zip.h>
#include <algorithm>
#include <deque>
#include <memory>
#include <pugixml.hpp>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "daq/recording/text/limits.hpp"
#include "models/words/text.hpp"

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

/// By their tags, as they stream past, since reading them takes twenty times as long.
void check_count_of_cells(zip_t* zip, zip_int64_t index, std::size_t& cells) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(zip, index, 0),
                                                               zip_fclose);
  std::string piece(1 << 16, '\0');
  for (zip_int64_t size = 0;
       file && (size = zip_fread(file.get(), piece.data(), piece.size())) > 0;) {
    const std::string_view text(piece.data(), size);
    for (const std::string_view tag : {"</c>", "</table:table-cell>"}) {
      for (std::size_t at = text.find(tag); at != std::string_view::npos;
           at = text.find(tag, at + 1))
        ++cells;
    }
    if (cells > limits::kWorkbookCells)
      throw Failure(phrase("it holds over {} million cells; save the sheet as CSV",
                           limits::kWorkbookCells / 1'000'000));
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

/// It skips a date that is written as text, too.
std::string with_iso_dates_as_results(std::string_view xml) {
  std::string result;
  for (std::size_t at = xml.find(" t=\"d\""); at != std::string_view::npos;
       at = xml.find(" t=\"d\"")) {
    const std::size_t value = xml.find("<v>", at);
    const std::size_t end = xml.find("</v>", at);
    if (value > end || end == std::string_view::npos) break;
    result.append(xml.substr(0, at))
        .append(" t=\"str\"")
        .append(xml.substr(at + 6, xml.find('>', at) - at - 5));
    result.append("<f>0</f>").append(xml.substr(value, std::min<std::size_t>(end - value, 13)));
    xml.remove_prefix(end);
  }
  return result.append(xml);
}

/// ECMA-376, 18.8.30 and 18.8.31.
std::set<std::size_t> styles_of_dates(const std::string& xml) {
  pugi::xml_document styles;
  styles.load_string(xml.c_str());
  std::set<int> formats{14, 15, 16, 17, 22};
  for (const pugi::xml_node format : styles.document_element().child("numFmts").children()) {
    const std::string code = case_folded(format.attribute("formatCode").value());
    if (code.find("yy") != std::string::npos && code.find('d') != std::string::npos)
      formats.insert(format.attribute("numFmtId").as_int());
  }
  std::set<std::size_t> found;
  std::size_t place = 0;
  for (const pugi::xml_node style : styles.document_element().child("cellXfs").children()) {
    if (formats.contains(style.attribute("numFmtId").as_int())) found.insert(place);
    ++place;
  }
  return found;
}

/// The texts are kept in `parts`, because libzip reads them only when the archive is closed.
void rewrite_parts(zip_t* zip, std::deque<std::string>& parts) {
  for (zip_int64_t k = 0; k < zip_get_num_entries(zip, 0); ++k) {
    const char* raw_name = zip_get_name(zip, k, 0);
    const std::string_view name = raw_name != nullptr ? raw_name : "";
    if (name == "xl/_rels/workbook.xml.rels")  // orcus 0.17 follows no path from the root.
      parts.push_back(with_all_replaced(unpack_part(zip, k), "Target=\"/xl/", "Target=\""));
    else if (name.starts_with("xl/worksheets/") && name.ends_with(".xml"))
      parts.push_back(with_iso_dates_as_results(with_inline_texts_as_results(unpack_part(zip, k))));
    else if (name == "content.xml")  // It reads no percentage, whose value is a plain fraction.
      parts.push_back(with_all_replaced(unpack_part(zip, k), "value-type=\"percentage\"",
                                        "value-type=\"float\""));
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
  std::size_t cells = 0;
  for (zip_int64_t k = 0; k < zip_get_num_entries(zip.get(), 0); ++k)
    check_count_of_cells(zip.get(), k, cells);
  const std::string settings = book < 0 ? "" : unpack_part(zip.get(), book);
  const zip_int64_t styles = zip_name_locate(zip.get(), "xl/styles.xml", 0);
  std::set<std::size_t> date_styles =
      styles_of_dates(styles < 0 ? "" : unpack_part(zip.get(), styles));
  rewrite_parts(zip.get(), parts);
  if (zip_t* open = zip.release(); zip_close(open) != 0) {
    zip_discard(open);
    refuse_as_damaged();
  }
  return {bytes_of(source.get()), book >= 0,
          settings.find("date1904=\"1\"") != std::string::npos ||
              settings.find("date1904=\"true\"") != std::string::npos,
          std::move(date_styles)};
}

}  // namespace pftlab
