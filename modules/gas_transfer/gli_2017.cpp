#include "modules/gas_transfer/gli_2017.hpp"
#include <cmath>
#include "models/reference/gli_tables.hpp"
#include "modules/gas_transfer/formulas.hpp"

namespace pftlab::gas_transfer {
namespace {

constexpr Range kAges_y{5, 85};
constexpr const char* kSetTitle = "GLI 2017";

/// ln M = m0 + m_height ln(height) + m_age ln(age) + curve;  ln S = s0 + s_age ln(age) + curve.
struct Lms {
  double m0;
  double m_height;
  double m_age;
  double s0;
  double s_age;
  double l;
};
using MaleAndFemale = std::array<Lms, 2>;

constexpr MaleAndFemale kTlco{{{-8.129189, 2.018368, -0.012425, -1.98996, 0.03536, 0.39482},
                               {-6.25372, 1.618697, -0.01539, -1.82905, -0.01815, 0.2416}}};
constexpr MaleAndFemale kKco{{{2.994137, -0.415334, -0.113166, -1.98186, 0.0146, 0.6733},
                              {4.037222, -0.645656, -0.097395, -1.63787, -0.07757, 0.48963}}};
constexpr MaleAndFemale kVa{{{-11.086573, 2.430021, 0.097047, -2.20953, 0.01937, 0.62559},
                             {-9.87397, 2.182316, 0.082868, -2.08839, -0.01334, 0.51919}}};

const std::vector<GliCurve>& fitted_curves() {
  static const std::vector<GliCurve> curves{
#include "modules/gas_transfer/gli_2017_curves.inc"
  };
  return curves;
}

class TransferEquation : public Equation {
 public:
  TransferEquation(std::string_view curves, const MaleAndFemale& rows, bool by_blood)
      : curves_(curves), rows_(rows), by_blood_(by_blood) {}

  Predicted predict(const Subject& subject) const override {
    if (!kAges_y.holds(*subject.age_y))
      return outside_range("age", *subject.age_y, kAges_y, kSetTitle);
    const Lms& row = rows_.at(static_cast<std::size_t>(*subject.sex));
    const double ln_age = std::log(*subject.age_y);
    const double median = std::exp(row.m0 + row.m_height * std::log(*subject.height_cm) +
                                   row.m_age * ln_age + curve('M', subject));
    const double blood =
        by_blood_ ? haemoglobin_factor(subject) * carboxyhaemoglobin_factor(subject) : 1;
    return Prediction::from_lms(row.l, blood * median,
                                std::exp(row.s0 + row.s_age * ln_age + curve('S', subject)));
  }

 private:
  /// GLI prescribes linear interpolation between quarter years.
  double curve(char parameter, const Subject& subject) const {
    const double below_y = std::floor(4 * *subject.age_y) / 4;
    for (const GliCurve& one : fitted_curves()) {
      if (one.index == curves_ && one.sex == subject.sex && one.parameter == parameter)
        return std::lerp(one.at(below_y), one.at(below_y + 0.25), 4 * (*subject.age_y - below_y));
    }
    return 0;
  }

  std::string_view curves_;
  MaleAndFemale rows_;

  bool by_blood_;
};

}  // namespace

EquationSet gli_2017() {
  EquationSet set{"gli-2017", kSetTitle,
                  "Stanojevic et al., Eur Respir J 2017;50:1700010, as corrected in 2020"};
  set.equations["VA"] = std::make_shared<TransferEquation>("VA", kVa, false);
  for (const bool by_blood : {false, true}) {
    const std::string suffix = by_blood ? "_Hb" : "";
    set.equations["TLCO" + suffix] = std::make_shared<TransferEquation>("TLCO", kTlco, by_blood);
    set.equations["KCO" + suffix] = std::make_shared<TransferEquation>("KCO_SI", kKco, by_blood);
  }
  return set;
}

}  // namespace pftlab::gas_transfer
