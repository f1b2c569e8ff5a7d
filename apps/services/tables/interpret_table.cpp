#include "apps/services/tables/interpret_table.hpp"

#include <algorithm>
#include <deque>
#include <future>
#include <thread>

#include "apps/services/tables/row_interpreter.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kPieceBytes = 1U << 17U;
constexpr std::size_t kMostThreads = 4;

/// Some rows of the input, end to end, and what comes of them.
struct Piece {
  std::string input;
  std::vector<std::size_t> ends;
  std::string output;
  std::size_t without_pattern = 0;

  template <typename Use>
  void each_row(char separator, Use use) const {
    Cells cells;
    std::size_t start = 0;
    for (const std::size_t end : ends) {
      cells.split(std::string_view(input).substr(start, end - start), separator);
      use(cells);
      start = end;
    }
  }
};

Piece read_piece(TableReader& reader) {
  Piece piece;
  while (piece.input.size() < kPieceBytes) {
    const auto row = reader.next_text();
    if (!row) break;
    if (Cells last; !reader.lines().line_is_ended() && last.split(*row, reader.separator()) &&
                    last.size() < reader.columns().size())
      throw reader.lines().error("the file is cut off in the middle of this row");
    piece.ends.push_back(piece.input.append(*row).size());
  }
  return piece;
}

Piece interpreted(Piece piece, RowInterpreter interpreter, char separator) {
  piece.output.reserve(4 * piece.input.size());
  piece.each_row(separator, [&](const Cells& cells) {
    if (!interpreter.append_row(cells, piece.output)) ++piece.without_pattern;
  });
  return piece;
}

}  // namespace

TableSummary interpret_table(TextLines lines, const TableOptions& options,
                             const std::function<void(std::string_view)>& write) {
  TableReader reader = open_people(std::move(lines), options.mapping);
  const TableLayout layout(reader, options.mapping);
  layout.require_subject_columns();
  TableOptions own = options;
  // One breath gets one verdict.
  if (std::ranges::any_of(layout.indices(),
                          [](const auto& column) { return column.index->id == "FVC"; }))
    own.reading.references.predict_alike("VC", "FVC");
  RowInterpreter interpreter(layout, own);
  TableSummary summary{.notices = interpreter.notices()};
  Piece piece = read_piece(reader);
  piece.each_row(reader.separator(), [&](const Cells& cells) { interpreter.learn_from(cells); });
  write(interpreter.header());

  const std::size_t threads =
      std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, kMostThreads);
  std::deque<std::future<Piece>> working;
  while (!piece.ends.empty() || !working.empty()) {
    if (!piece.ends.empty() && working.size() <= threads) {
      working.push_back(std::async(std::launch::async, interpreted, std::move(piece), interpreter,
                                   reader.separator()));
      piece = read_piece(reader);
      continue;
    }
    const Piece done = working.front().get();
    working.pop_front();
    summary.rows += done.ends.size();
    summary.without_pattern += done.without_pattern;
    write(done.output);
  }
  return summary;
}

}  // namespace pftlab
