#include "tests/support/shared_data.hpp"

#include <fmt/core.h>

#include "models/words/parse.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {

namespace {
bool skipped = false;
}  // namespace

void skip(std::string_view reason) {
  fmt::print("Skipped: {}\n", reason);
  skipped = true;
}

bool was_skipped() { return skipped; }

bool has_shared_data() {
  if (std::filesystem::exists(shared("bench"))) return true;
  skip("this test needs the data in ../shared");
  return false;
}

std::string shared(const std::string& path) {
  return source_folder().parent_path() / "shared/data" / path;
}

Recording shared_recording(const std::string& path, const ReadOptions& options) {
  return read_recordings(shared(path), options).front();
}

double Row::number(const std::string& column) const { return parse_number(at(column)).value(); }

std::vector<Row> read_rows(TextLines lines) {
  TableReader table(std::move(lines), [](std::string_view cell) {
    return cell == "file" || cell == "index" || cell == "trial" || cell == "ID" ||
           cell == "pattern";
  });
  std::vector<Row> rows;
  while (table.next_row()) {
    Row& row = rows.emplace_back();
    for (std::size_t k = 0; k < table.columns().size(); ++k)
      row[table.columns()[k]] = table.cell(k);
  }
  return rows;
}

std::vector<Row> shared_rows(const std::string& path) {
  return read_rows(TextLines::open(shared(path)));
}

}  // namespace pftlab::testing
