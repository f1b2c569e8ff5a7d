#include "modules/gas_transfer/typed_transfer.hpp"

#include <fmt/core.h>

#include <cmath>

#include "modules/gas_transfer/transfer_trial.hpp"

namespace pftlab::gas_transfer {

void complete_units(Values& typed, const Recording& recording) {
  typed.set_ratio("KCO", "TLCO", "VA");
  const auto kco = typed.find("KCO");
  if (kco && !kAnyKco.holds(*kco))
    throw recording.error(phrase(
        "TLCO and VA give a KCO of {:.3g} mmol/min/kPa/L, which no one has: check their units",
        *kco));
}

}  // namespace pftlab::gas_transfer
