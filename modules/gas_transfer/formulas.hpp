#pragma once

#include "models/study/subject.hpp"

namespace pftlab::gas_transfer {

// Graham et al., Eur Respir J 2017;49:1600016.

/// mL/min/mmHg in one mmol/min/kPa.
constexpr double kTraditionalPerSi = 2.987;

/// The alveolar sample, with each gas as a share of what was breathed in.
struct AlveolarSample {
  double tracer = 0;
  double co = 0;

  /// The natural logarithm of how far CO fell beyond its dilution.
  double uptake() const;
};

/// In mmol/min/kPa.
double transfer_factor(double alveolar_L, const AlveolarSample& sample, double hold_s);
/// Likewise, from the litres of alveolar gas that lose their CO in a second.
double transfer_factor(double cleared_L_s);

/// Brings a measured TLCO or KCO to the pressure at sea level.
double pressure_factor(double barometric_kPa);

/// By more than the two measurements can differ. VA lies under TLC by the airways, and by any gas
/// that the tracer does not reach.
bool lies_above_tlc(double alveolar_L, double tlc_L);

// These scale the predicted TLCO and KCO. Each is 1 where it does not apply.
double haemoglobin_factor(const Subject& subject);
double carboxyhaemoglobin_factor(const Subject& subject);

}  // namespace pftlab::gas_transfer
