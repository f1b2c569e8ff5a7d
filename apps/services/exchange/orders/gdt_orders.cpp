#include <fmt/core.h>
#include <array>

#include "apps/services/exchange/orders/incoming_order.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
namespace {

std::string test_named_by(const std::string& code) {
  constexpr std::array tests{"Lung function",        "Slow spirometry", "Forced spirometry", "MVV",
                             "Body plethysmography", "FRC by body box", "FRC by helium"};
  const std::size_t place =
      code.size() == 6 && code.starts_with("LUFU0") ? code[5] - '0' : tests.size();
  return place < tests.size() ? tests.at(place) : code == "PROV04" ? "Bronchodilator test" : code;
}

}  // namespace

IncomingOrder order_in(const GdtRecord& record, const std::string& source) {
  using Kind = IncomingOrder::Kind;
  if (record.type != "6302" && record.type != "6301" && record.type != "6311")
    throw InputError(source, record.line_number,
                     phrase("the record {} is no order; 6302 is", excerpt(record.type)));
  IncomingOrder order = patient_in(record);
  order.kind = record.type == "6302"   ? Kind::order
               : record.type == "6301" ? Kind::patient_only
                                       : Kind::show_result;
  if (!order.sex.empty()) order.echoes.push_back({"sex", order.sex == "male" ? "M" : "F"});
  if (order.kind == Kind::show_result) order.test_date = gdt_day(record.text("6200"));
  for (const auto& [field, fact, plausible] :
       {std::tuple("3622", "height_cm", Range{40, 260}), {"3623", "weight_kg", {2, 400}}}) {
    if (const auto value = parse_number(record.text(field)); value && plausible.holds(*value))
      order.measures.push_back({fact, fmt::format("{:g}", *value)});
  }
  order.requester = record.text("8316");
  const std::string code = record.text("8402");
  if (!code.empty()) order.codes = {code};
  if (!code.empty()) order.echoes.push_back({"gdt_code", code});
  order.add_request(test_named_by(code));
  for (const GdtField& field : record.fields) {
    if (field.id == "6205" || field.id == "6227") order.add_request(field.content);
    if (field.id == "6001" || field.id == "6205") order.add_diagnosis(field.content);
  }
  return completed(std::move(order), source);
}

std::string gdt_day(const std::string& date) {
  // Read day first, YYYYMMDD would give a year before 1232.
  return date.size() == 8 && date.substr(4, 2) > "12"
             ? date.substr(4) + date.substr(2, 2) + date.substr(0, 2)
             : date;
}

IncomingOrder patient_in(const GdtRecord& record) {
  const std::string sex = record.text("3110");
  return {.line_number = record.line_number,
          .record_id = record.text("3000"),
          .name = those_given(
              {record.text("3101"), record.text("3102") == "-" ? "" : record.text("3102")}, ", "),
          .birth_date = gdt_day(record.text("3103")),
          .sex = sex == "1" || sex == "M"   ? "male"
                 : sex == "2" || sex == "W" ? "female"
                                            : ""};
}

}  // namespace pftlab
