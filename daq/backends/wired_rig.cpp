#include "daq/backends/wired_rig.hpp"

#include "daq/backends/comedi/comedi_device.hpp"
#include "daq/device/joined_device.hpp"

namespace pftlab {

std::vector<Backend> all_backends() {
  std::vector<Backend> all{comedi_backend()};
  all.insert(all.end(), added_backends().begin(), added_backends().end());
  return all;
}

const Backend& backend_of(const BoardWiring& board) {
  const Backend* added = added_backend(board.kind);
  return added == nullptr ? comedi_backend() : *added;
}

std::vector<FoundBoard> find_boards() {
  std::vector<FoundBoard> found;
  for (const Backend& backend : all_backends())
    std::ranges::move(backend.find(), std::back_inserter(found));
  return found;
}

std::unique_ptr<Device> wired_device(const Wiring& wiring, std::function<double()> clock) {
  if (std::ranges::all_of(wiring.boards, is_of_usual_kind)) return comedi_device(wiring);

  std::vector<BoardStream> boards;
  const auto add = [&](const BoardWiring& board, Wiring part) {
    if (!part.inputs.empty() || !part.outputs.empty())
      boards.emplace_back(board.name, backend_of(board).open(std::move(part)));
  };
  if (const auto usual = std::ranges::find_if(wiring.boards, is_of_usual_kind);
      usual != wiring.boards.end())
    add(*usual, part_of(wiring, is_of_usual_kind));
  const std::size_t exact = boards.size();
  for (const BoardWiring& board : wiring.boards) {
    if (!is_of_usual_kind(board))
      add(board, part_of(wiring, [&](const BoardWiring& one) { return one.name == board.name; }));
  }
  return std::make_unique<JoinedDevice>(wiring.info, std::move(boards), exact, std::move(clock));
}

}  // namespace pftlab
