#include <fmt/core.h>

#include <QByteArray>
#include <set>

#include "apps/services/exchange/formats.hpp"
#include "apps/services/exchange/hl7/message.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// What the order brought. A study file can bring anything, so it is kept within its field.
std::string echo(const SignedResult& result, const std::string& name) {
  const auto found = result.from_order.find(name);
  std::string text = found == result.from_order.end() ? "" : found->second;
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' ' || c == '|' || c == '~'; }, ' ');
  return text;
}

std::string visit_segment(const SignedResult& result) {
  const std::string kind = echo(result, "class");
  if (kind.empty() && echo(result, "visit").empty()) return "";
  return hl7_segment("PV1", {{1, "1"},
                             {2, kind.empty() ? "U" : kind},
                             {3, echo(result, "location")},
                             {7, echo(result, "attending")},
                             {8, echo(result, "referring")},
                             {19, echo(result, "visit")}});
}

std::string coded(const Code& code) {
  return fmt::format("{}^{}^{}", hl7_escaped(code.id), hl7_escaped(code.text),
                     code.is_loinc ? "LN" : "L");
}

std::string heading(const SignedResult& result, const Envelope& envelope,
                    const std::string& status) {
  const ExchangeSettings& settings = envelope.settings;
  const Patient& patient = result.patient;
  const std::string facility = hl7_escaped(settings.facility);
  const std::string filler =
      result.filler_id() + (result.names_its_sender ? "^" + hl7_escaped(settings.sender) : "");
  const std::string ordered = echo(result, "service");
  const std::string placer = echo(result, result.from_order.contains("placer") ? "placer" : "id");
  return hl7_segment("MSH", {{2, "^~\\&"},
                             {3, hl7_escaped(settings.sender)},
                             {4, facility},
                             {5, hl7_escaped(settings.receiver)},
                             {6, facility},
                             {7, hl7_time(envelope.time)},
                             {9, "ORU^R01^ORU_R01"},
                             {10, envelope.short_id()},
                             {11, result.simulated || settings.is_for_testing ? "T" : "P"},
                             {12, "2.5.1"},
                             {18, "UNICODE UTF-8"}}) +
         hl7_segment("PID",
                     {{1, "1"},
                      {3, fmt::format("{}^^^{}^MR", hl7_escaped(patient.record_id), facility)},
                      {5, hl7_escaped(result.family_name) + "^" + hl7_escaped(result.given_names)},
                      {7, digits_of(patient.birth_date)},
                      {8, hl7_escaped(result.administrative_sex())},
                      {18, echo(result, "account")}}) +
         visit_segment(result) +
         hl7_segment("ORC", {{1, "RE"},
                             {2, placer},
                             {3, filler},
                             {4, echo(result, "group")},
                             {12, echo(result, "provider")}}) +
         hl7_segment("OBR",
                     {{1, "1"},
                      {2, placer},
                      {3, filler},
                      {4, ordered.empty() ? coded(result.code()) : ordered},
                      {5, result.is_urgent ? "S" : ""},
                      {7, result.began ? hl7_time(*result.began) : digits_of(result.test_date)},
                      {16, echo(result, "provider")},
                      {18, echo(result, "placer_field_1")},
                      {19, echo(result, "placer_field_2")},
                      {22, hl7_time(result.report.stamp)},
                      {24, "PF"},
                      {25, status},
                      {32, "&" + hl7_escaped(result.report.physician)}});
}

/// The value, its prediction, its z-score and its grade; any but the first may be empty.
template <typename Take>
void each_field(const Observation& one, const Take& take) {
  const std::string unit = one.unit + "^^UCUM";
  const std::string local = joined(split(one.label, " "), ".");
  const std::string range = one.uln.empty()   ? (one.lln.empty() ? "" : ">" + one.lln)
                            : one.lln.empty() ? "<" + one.uln
                                              : one.lln + "-" + one.uln;
  take("NM", one.code, one.value, {{6, unit}, {7, range}, {8, one.flag}});
  take("NM", one.predicted_code, one.predicted, {{6, unit}});
  take("NM", {local + ".z", one.label + " z-score"}, one.z, {{6, "1^^UCUM"}});
  take("ST", {local + ".grade", one.label + " quality grade"}, one.grade, {});
}

}  // namespace

std::string Envelope::short_id() const { return joined(split(id, "-"), "").substr(0, 20); }

std::string to_oru(const SignedResult& result, const Envelope& envelope) {
  const std::string status = result.is_withdrawal ? "W" : result.is_correction() ? "C" : "F";
  std::string message = heading(result, envelope, result.is_withdrawal ? "X" : status);
  int count = 0;
  const auto add = [&](const char* type, const Code& code, const std::string& value,
                       Hl7Fields more = {}) {
    more.insert({{1, std::to_string(++count)},
                 {2, type},
                 {3, coded(code)},
                 {5, value},
                 {11, status},
                 {14, digits_of(result.test_date)}});
    message += hl7_segment("OBX", more);
  };
  std::set<std::string> written;
  const auto once = [&](const char* type, const Code& code, const std::string& value,
                        const Hl7Fields& more) {
    if (!value.empty() && written.insert(code.id).second) add(type, code, value, more);
  };
  for (const Observation& one : result.observations) each_field(one, once);
  for (const Observation& one : result.earlier) {
    each_field(one, [&](const char* type, const Code& code, const std::string& value,
                        const Hl7Fields& /*more*/) {
      if (!value.empty() && written.insert(code.id).second)
        add(type, code, "", {{11, result.is_withdrawal ? "W" : "D"}});
    });
  }
  add("FT", {"interpretation", "Interpretation"}, hl7_escaped(result.conclusion(), true),
      result.is_urgent ? Hl7Fields{{8, "AA"}} : Hl7Fields());
  add("ED", result.code(),
      result.is_withdrawal
          ? ""
          : "^AP^PDF^Base64^" +
                QByteArray::fromStdString(result.report.pdf).toBase64().toStdString());
  return message;
}

}  // namespace pftlab
