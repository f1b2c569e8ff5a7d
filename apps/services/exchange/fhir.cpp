#include <QByteArray>
#include <nlohmann/json.hpp>
#include <set>

#include "apps/services/exchange/formats.hpp"
#include "apps/services/study/views/test_json.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr const char* kLocalCodes = "urn:pftlab:codes";

Json coding(const std::string& system, const std::string& code) {
  return {{"system", system}, {"code", code}};
}

Json one(Json item) { return Json::array({std::move(item)}); }

Json terminology(const std::string& system, const std::string& code) {
  return one({{"coding", one(coding("http://terminology.hl7.org/CodeSystem/" + system, code))}});
}

Json concept_of(const Code& code) {
  return {{"coding", one(coding(code.is_loinc ? "http://loinc.org" : kLocalCodes, code.id))},
          {"text", code.text}};
}

Json quantity(const std::string& value, const std::string& unit) {
  return {{"value", parse_number(value).value()},
          {"unit", unit},
          {"system", "http://unitsofmeasure.org"},
          {"code", unit}};
}

const char* gender_of(const std::string& letter) {
  return letter == "M"                                     ? "male"
         : letter == "F"                                   ? "female"
         : letter == "O" || letter == "A" || letter == "X" ? "other"
                                                           : "unknown";
}

class Bundle {
 public:
  Bundle(const SignedResult& result, const Envelope& envelope)
      : result_(result), envelope_(envelope) {}

  Json whole() const {
    Json entries = Json::array({entry("report", report()), entry("patient", patient())});
    for (const Observation& number : result_.observations)
      entries.push_back(entry(number.key, observation(number)));
    std::set<std::string> written;
    for (const Observation& number : result_.observations) written.insert(number.key);
    for (const Observation& number : result_.earlier) {
      Json withdrawn = finding("Observation", number.code);
      withdrawn["status"] = "entered-in-error";
      if (written.insert(number.key).second) entries.push_back(entry(number.key, withdrawn));
    }
    return marked(
        {{"resourceType", "Bundle"},
         {"identifier", {{"system", "urn:ietf:rfc:3986"}, {"value", "urn:uuid:" + envelope_.id}}},
         {"type", "collection"},
         {"timestamp", iso_time(envelope_.time)},
         {"entry", entries}});
  }

 private:
  /// The same in every version, so that a correction replaces what it corrects.
  std::string id_of(const std::string& part) const {
    const std::string& facility = envelope_.settings.facility;
    if (part != "patient") return uuid_from(study_id() + "|" + part);
    // With no word on who gives out the record numbers, they hold within this store alone.
    const bool by_system = facility.empty() && !result_.goes_by_number;
    return uuid_from((by_system ? patient_system() : facility) + "|" + result_.patient.record_id);
  }

  std::string study_id() const {
    return result_.goes_by_number ? result_.study_id : uuid_from(result_.unique_id);
  }

  std::string system_of(const std::string& given, const std::string& numbers) const {
    const std::string& facility = envelope_.settings.facility;
    return given.empty() ? "urn:uuid:" + uuid_from(numbers + " of " +
                                                   (facility.empty() ? result_.store_id : facility))
                         : given;
  }
  std::string patient_system() const {
    return system_of(envelope_.settings.patient_system, "patients");
  }

  Json reference(const std::string& part) const {
    return {{"reference", "urn:uuid:" + id_of(part)}};
  }

  Json marked(Json resource) const {
    if (result_.simulated)
      resource["meta"]["security"] =
          one(coding("http://terminology.hl7.org/CodeSystem/v3-ActReason", "HTEST"));
    return resource;
  }

  Json entry(const std::string& part, Json resource) const {
    resource["id"] = id_of(part);
    return {{"fullUrl", "urn:uuid:" + id_of(part)}, {"resource", marked(std::move(resource))}};
  }

  Json finding(const char* type, const Code& code) const {
    return {{"resourceType", type},
            {"status", result_.is_withdrawal     ? "entered-in-error"
                       : result_.is_correction() ? "corrected"
                                                 : "final"},
            {"code", concept_of(code)},
            {"subject", reference("patient")},
            {"effectiveDateTime", result_.test_date},
            {"issued", iso_time(result_.report.stamp)}};
  }

  Json patient() const {
    const Patient& who = result_.patient;
    Json identifier{{"type", terminology("v2-0203", "MR")[0]},
                    {"system", patient_system()},
                    {"value", who.record_id}};
    if (!envelope_.settings.facility.empty())
      identifier["assigner"]["display"] = envelope_.settings.facility;
    Json name{{"text", who.name}};
    if (!result_.given_names.empty() && !result_.family_name.empty()) {
      name["family"] = result_.family_name;
      name["given"] = split(result_.given_names, " ");
    }
    Json json{{"resourceType", "Patient"},
              {"identifier", one(identifier)},
              {"name", one(name)},
              {"gender", gender_of(result_.administrative_sex())}};
    if (!who.birth_date.empty()) json["birthDate"] = who.birth_date;
    return json;
  }

  Json report() const {
    Json json = finding("DiagnosticReport", result_.code());
    json["identifier"] =
        one({{"system", "urn:ietf:rfc:3986"}, {"value", "urn:uuid:" + study_id()}});
    if (!result_.order_id.empty())
      json["basedOn"] =
          one({{"identifier",
                {{"system", system_of(envelope_.settings.order_system, "orders")},
                 {"value", result_.order_id.substr(0, result_.order_id.find('^'))}}}});
    json["category"] = terminology("v2-0074", "PF");
    json["resultsInterpreter"] = one({{"display", result_.report.physician}});
    for (const Observation& number : result_.observations)
      json["result"].push_back(reference(number.key));
    if (!result_.conclusion().empty()) json["conclusion"] = result_.conclusion();
    if (result_.is_urgent)
      json["conclusionCode"] = terminology("v3-ObservationInterpretation", "AA");
    if (!result_.is_withdrawal)
      json["presentedForm"] =
          one({{"contentType", "application/pdf"},
               {"data", QByteArray::fromStdString(result_.report.pdf).toBase64().toStdString()}});
    return json;
  }

  Json observation(const Observation& number) const {
    Json json = finding("Observation", number.code);
    json["category"] = terminology("observation-category", "procedure");
    json["valueQuantity"] = quantity(number.value, number.unit);
    if (!number.flag.empty())
      json["interpretation"] = terminology("v3-ObservationInterpretation", number.flag);
    if (!number.lln.empty()) json["referenceRange"][0]["low"] = quantity(number.lln, number.unit);
    if (!number.uln.empty()) json["referenceRange"][0]["high"] = quantity(number.uln, number.unit);
    if (!number.predicted.empty())
      json["component"].push_back({{"code", concept_of(number.predicted_code)},
                                   {"valueQuantity", quantity(number.predicted, number.unit)}});
    if (!number.z.empty())
      json["component"].push_back(
          {{"code", concept_of({"z", "z-score"})}, {"valueQuantity", quantity(number.z, "1")}});
    if (!number.grade.empty())
      json["component"].push_back(
          {{"code", concept_of({"grade", "Quality grade"})}, {"valueString", number.grade}});
    return json;
  }

  const SignedResult& result_;
  const Envelope& envelope_;
};

}  // namespace

std::string to_fhir(const SignedResult& result, const Envelope& envelope) {
  return Bundle(result, envelope).whole().dump(1, ' ', false, Json::error_handler_t::replace) +
         '\n';
}

}  // namespace pftlab
