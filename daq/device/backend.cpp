#include "daq/device/backend.hpp"

#include <algorithm>
#include "models/signal/growing_list.hpp"

namespace pftlab {

namespace {

GrowingList<Backend>& backend_list() {
  static GrowingList<Backend> list;
  return list;
}

}  // namespace

void add_backend(const Backend& backend) { backend_list().add(backend, &Backend::kind); }

std::span<const Backend> added_backends() { return backend_list().items(); }

const Backend* added_backend(std::string_view kind) {
  const auto all = added_backends();
  const auto found = std::ranges::find(all, kind, &Backend::kind);
  return found == all.end() ? nullptr : &*found;
}

Phrase words_of(const BoardState& board) {
  if (!board.trouble.empty()) return board.trouble;
  return board.rate_Hz ? phrase("{:.5g} Hz by this computer's clock, with {} frames lost",
                                *board.rate_Hz, board.lost_frames)
                       : Phrase("Its rate is not known yet.");
}

}  // namespace pftlab
