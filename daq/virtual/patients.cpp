#include "daq/virtual/patients.hpp"

#include <algorithm>

#include "daq/virtual/instrument.hpp"
#include "daq/virtual/physics.hpp"
#include "models/words/errors.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab::virtual_lab {
namespace {

// Invented to show each pattern clearly. None is a real person.
// clang-format off
constexpr auto kPatients = std::to_array<Physiology>({
  // sex, age, height, weight | RV, FRC, TLC, trapped | compartments | widest flow, Raw | VT, rate, uptake | reversibility | wander | supine fall | pockets
  {"healthy", "Healthy lungs", Sex::male, 42, 178, 78, 1.85, 3.35, 6.95, 0, {{{0.85, 0.85, 0.48}, {0.15, 0.15, 1.5}}}, 20, 0.17, 0.65, 14, 0.27, 0.03},
  {"copd", "Emphysema with trapped gas", Sex::male, 68, 174, 66, 4.25, 5.35, 7.65, 0.8, {{{0.4, 0.62, 0.55}, {0.6, 0.38, 3.2}}}, 20, 0.52, 0.70, 17, 0.25, 0.08, {0.06}},
  {"asthma", "Obstruction that reverses", Sex::female, 29, 166, 63, 1.65, 2.90, 5.45, 0.05, {{{0.45, 0.6, 0.45}, {0.55, 0.4, 2.0}}}, 20, 0.41, 0.55, 15, 0.22, 0.45, {0.04}},
  {"fibrosis", "Small, stiff lungs", Sex::female, 64, 163, 68, 1.15, 1.80, 3.25, 0, {{{0.9, 0.9, 0.38}, {0.1, 0.1, 1.1}}}, 20, 0.21, 0.42, 20, 0.22, 0.02, {0.025}},
  {"mixed", "Obstruction with restriction", Sex::male, 61, 176, 92, 2.20, 2.90, 4.85, 0.2, {{{0.5, 0.62, 0.6}, {0.5, 0.38, 2.4}}}, 20, 0.44, 0.52, 18, 0.29, 0.06, {0.04}},
  {"child", "A healthy child", Sex::female, 9, 135, 30, 0.62, 1.25, 2.68, 0, {{{0.92, 0.92, 0.38}, {0.08, 0.08, 1.0}}}, 20, 0.42, 0.32, 20, 0.15, 0.04, {0.02, 0.14}},
  {"central", "A fixed narrowing of the trachea", Sex::female, 51, 168, 70, 1.75, 2.95, 5.45, 0, {{{0.85, 0.85, 0.48}, {0.15, 0.15, 1.5}}}, 1.9, 0.55, 0.55, 13, 0.23, 0},
  {"obese", "Severe obesity, with next to no expiratory reserve", Sex::female, 47, 164, 128, 1.45, 1.60, 4.45, 0, {{{0.85, 0.88, 0.45}, {0.15, 0.12, 1.4}}}, 20, 0.38, 0.52, 19, 0.33, 0.03, {0.025}},
  {"emphysema", "Very severe emphysema, with a small inspiratory capacity", Sex::male, 71, 172, 55, 5.75, 6.60, 7.70, 1.3, {{{0.25, 0.55, 0.6}, {0.75, 0.45, 3.6}}}, 20, 0.70, 0.66, 19, 0.23, 0.04, {0.07}, 0.05, {0.2, 300, 0.6}},
  {"weak", "Weak breathing muscles", Sex::male, 56, 176, 64, 2.55, 2.80, 3.65, 0, {{{0.9, 0.9, 0.45}, {0.1, 0.1, 1.1}}}, 20, 0.20, 0.40, 23, 0.20, 0, {0.03}, 0.3},
});
// clang-format on

}  // namespace

Physiology Physiology::after_bronchodilator() const {
  Physiology after = *this;
  for (Compartment& part : after.compartments) part.emptying_s *= 1 - reversibility;
  after.raw_kPa_s_L *= 1 - reversibility;
  after.rv_L -= 0.1 * reversibility * vc_L();
  return after;
}

Physiology Physiology::lying_down() const {
  Physiology lying = *this;
  lying.tlc_L -= supine_fall * vc_L();
  // The belly presses the diaphragm up, into about half of the expiratory reserve.
  lying.frc_L = std::lerp(rv_L, frc_L, 0.5);
  return lying;
}

Physiology Physiology::in(const Stage& stage) const {
  const Physiology treated = stage.phase == Phase::post ? after_bronchodilator() : *this;
  return stage.supine() ? treated.lying_down() : treated;
}

Physiology Physiology::varied(unsigned seed) const {
  Chance chance(seed);
  Physiology other = *this;
  const double scale = std::exp(std::clamp(chance.normal(0.08), -0.15, 0.15));
  for (double* size : {&other.rv_L, &other.frc_L, &other.tlc_L, &other.trapped_L, &other.tidal_L,
                       &other.uptake_L_min})
    *size *= scale;
  other.breaths_per_min *= std::exp(chance.normal(0.08));
  return other;
}

std::span<const Physiology> all_patients() { return kPatients; }

const Physiology& find_patient(std::string_view id) {
  std::vector<std::string> ids;
  for (const Physiology& patient : kPatients) {
    if (same_name(patient.id, id)) return patient;
    ids.emplace_back(patient.id);
  }
  throw InputError(phrase("{} is not a virtual patient; use {}", excerpt(id), joined(ids)));
}

std::vector<std::string> mistake_names() {
  std::vector<std::string> names{"none"};
  for (const InstrumentInfo& instrument : added_instruments())
    names.insert(names.end(), instrument.mistakes.begin(), instrument.mistakes.end());
  return names;
}

std::string parse_mistake(std::string_view name) {
  const std::vector<std::string> names = mistake_names();
  const auto found =
      std::ranges::find_if(names, [&](const std::string& one) { return same_name(one, name); });
  if (found == names.end())
    throw InputError(phrase("{} is not a mistake; use {}", excerpt(name), joined(names)));
  return *found;
}

}  // namespace pftlab::virtual_lab
