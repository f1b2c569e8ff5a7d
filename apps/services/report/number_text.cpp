#include "apps/services/report/number_text.hpp"

#include "apps/services/report/plot/plot_style.hpp"
#include "models/physiology/gas.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

/// A partial pressure is never given in cmH2O.
bool is_mechanical_pressure(const IndexInfo& index) {
  const IndexInfo* other = in_other_unit(index);
  return index.unit.find("kPa") != std::string_view::npos && !index.unit.starts_with("mmol") &&
         (other == nullptr || other->unit != "mmHg");
}

}  // namespace

QString NumberText::value(std::string_view index, std::optional<double> number) const {
  if (!number) return {};
  const IndexInfo info = index_info(index);
  if (!cm_h2o || !is_mechanical_pressure(info)) return fixed(*number, info.decimals);
  return info.unit.starts_with("kPa") ? fixed(*number * kCmH2OPerKPa, info.decimals - 1)
                                      : fixed(*number / kCmH2OPerKPa, info.decimals + 1);
}

QString NumberText::unit(std::string_view index) const {
  QString text = to_qt(index_info(index).unit);
  return cm_h2o && is_mechanical_pressure(index_info(index)) ? text.replace("kPa", "cmH2O") : text;
}

QString NumberText::fixed(double number, int decimals, bool with_sign) {
  const QString digits = QString::number(std::abs(number), 'f', decimals);
  return (digits.toDouble() == 0 ? ""
          : number < 0           ? "−"
          : with_sign            ? "+"
                                 : "") +
         figure(digits.toStdString());
}

}  // namespace pftlab
