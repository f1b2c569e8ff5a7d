#include "daq/virtual/instrument.hpp"

#include "models/signal/growing_list.hpp"

namespace pftlab::virtual_lab {
namespace {

GrowingList<InstrumentInfo>& instrument_list() {
  static GrowingList<InstrumentInfo> list;
  return list;
}

}  // namespace

bool Scene::makes(std::string_view mistake) const {
  return patient != nullptr && patient->mistake() == mistake;
}

bool Scene::has(std::string_view fault) const {
  return std::ranges::count(faults.of_instruments, fault) > 0;
}

void add_instrument(const InstrumentInfo& instrument) {
  instrument_list().add(instrument, &InstrumentInfo::id);
}

std::span<const InstrumentInfo> added_instruments() { return instrument_list().items(); }

}  // namespace pftlab::virtual_lab
