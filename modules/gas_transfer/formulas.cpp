#include "modules/gas_transfer/formulas.hpp"
#include <cmath>
#include "models/signal/values.hpp"

namespace pftlab::gas_transfer {

double AlveolarSample::uptake() const { return std::log(tracer / co); }

double transfer_factor(double alveolar_L, const AlveolarSample& sample, double hold_s) {
  return transfer_factor(alveolar_L * sample.uptake() / hold_s);
}

double transfer_factor(double cleared_L_s) {
  constexpr double kSecondsPerRt = 60 / (0.008314 * 310.15);  // The barometric pressure cancels.
  return kSecondsPerRt * cleared_L_s;
}

double pressure_factor(double barometric_kPa) { return 0.505 + 0.00488 * barometric_kPa; }

bool lies_above_tlc(double alveolar_L, double tlc_L) {
  return !within_limit(alveolar_L - tlc_L, Tolerance{0.3, 0.1}.of(tlc_L));
}

double haemoglobin_factor(const Subject& subject) {
  if (!subject.hb_g_dL || !subject.sex || !subject.age_y) return 1;
  const bool is_man = subject.sex == Sex::male && subject.age_y >= 15;
  return 1.7 * *subject.hb_g_dL / ((is_man ? 10.22 : 9.38) + *subject.hb_g_dL);
}

double carboxyhaemoglobin_factor(const Subject& subject) {
  return subject.cohb_pct > 2 ? (102 - *subject.cohb_pct) / 100 : 1;
}

}  // namespace pftlab::gas_transfer
