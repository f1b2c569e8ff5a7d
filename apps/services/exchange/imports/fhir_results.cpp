#include <set>

#include "apps/services/exchange/imports/observations.hpp"
#include "apps/services/exchange/imports/result_messages.hpp"
#include "apps/services/exchange/orders/incoming_order.hpp"
#include "apps/services/study/views/test_json.hpp"
#include "daq/recording/text/limits.hpp"

namespace pftlab {
namespace {

/// Null where the path leads nowhere.
const Json& at_path(const Json& json, const std::string& path) {
  static const Json kNothing;
  const Json::json_pointer pointer(path);
  return json.contains(pointer) ? json.at(pointer) : kNothing;
}

std::string text_at(const Json& json, const std::string& path) {
  const Json& found = at_path(json, path);
  return found.is_string() ? found.get<std::string>() : found.is_number() ? found.dump() : "";
}

class BundleReader {
 public:
  BundleReader(const Json& bundle, std::string source, const ReadingOfFiles& reading,
               const Findings& findings)
      : source_(std::move(source)), reading_(reading), findings_(findings) {
    if (text_at(bundle, "/resourceType") != "Bundle")
      throw InputError(source_, 0, "is JSON, but no FHIR Bundle");
    for (const Json& entry : at_path(bundle, "/entry")) {
      const Json& resource = at_path(entry, "/resource");
      resources_.push_back(&resource);
      by_reference_[text_at(entry, "/fullUrl")] = &resource;
      by_reference_[text_at(resource, "/resourceType") + "/" + text_at(resource, "/id")] =
          &resource;
    }
    by_reference_.erase("");
  }

  void read() {
    std::set<const Json*> reported;
    for (const Json* report : resources_) {
      if (text_at(*report, "/resourceType") != "DiagnosticReport") continue;
      FoundVisit visit = visit_for(*report);
      visit.origin = text_at(*report, "/identifier/0/value");
      visit.is_withdrawal = is_void(*report);
      visit.issued = text_at(*report, "/issued").substr(0, 19) +
                     (visit.is_withdrawal                      ? "3"
                      : text_at(*report, "/status") == "final" ? "1"
                                                               : "2");
      visit.order_id = text_at(*report, "/basedOn/0/identifier/value");
      for (const Json& form : at_path(*report, "/presentedForm")) {
        if (text_at(form, "/contentType") == "application/pdf")
          visit.pdf = QByteArray::fromBase64(QByteArray::fromStdString(text_at(form, "/data")))
                          .toStdString();
      }
      for (const Json& result : at_path(*report, "/result")) {
        reported.insert(&resolved(result));
        add(visit, resolved(result));
      }
      findings_.take(std::move(visit));
    }
    // Without a report, what was measured of one person at one time is one visit.
    std::map<std::string, FoundVisit> loose;
    for (const Json* one : resources_) {
      if (text_at(*one, "/resourceType") != "Observation" || reported.contains(one) ||
          is_void(*one))
        continue;
      add(loose.try_emplace(at_path(*one, "/subject").dump() + time_of(*one), visit_for(*one))
              .first->second,
          *one);
    }
    for (auto& [when, visit] : loose) {
      if (!visit.values.empty() || !visit.problem.empty()) findings_.take(std::move(visit));
    }
  }

 private:
  static bool is_void(const Json& resource) {
    return text_at(resource, "/status") == "entered-in-error" ||
           text_at(resource, "/status") == "cancelled";
  }
  static std::string time_of(const Json& resource) {
    return text_at(resource, "/effectiveDateTime") + text_at(resource, "/effectivePeriod/start");
  }

  const Json& resolved(const Json& reference) const {
    static const Json kNothing;
    const auto found = by_reference_.find(text_at(reference, "/reference"));
    return found == by_reference_.end() ? kNothing : *found->second;
  }

  /// The one of the type MR, or the only one.
  static std::string record_number(const Json& patient) {
    const Json& all = at_path(patient, "/identifier");
    std::vector<std::string> numbers;
    for (const Json& one : all) {
      if (all.size() == 1 || text_at(one, "/type/coding/0/code") == "MR")
        add_once(numbers, text_at(one, "/value"));
    }
    return numbers.size() == 1 ? numbers.front() : "";
  }

  FoundVisit visit_for(const Json& resource) const {
    const Json& patient = resolved(at_path(resource, "/subject"));
    std::vector<std::string> given;
    for (const Json& name : at_path(patient, "/name/0/given")) given.push_back(text_at(name, ""));
    const std::string name =
        those_given({text_at(patient, "/name/0/family"), those_given(given, " ")}, ", ");
    const std::string gender = text_at(patient, "/gender");
    FoundVisit visit{{{}, fmt::format("{}, {}", source_, excerpt(text_at(resource, "/id")))}};
    visit.facts.set(std::vector<Key>{
        fact::kPatientId(patient.is_null() ? text_at(resource, "/subject/identifier/value")
                                           : record_number(patient)),
        fact::kName(name.empty() ? text_at(patient, "/name/0/text") : name),
        fact::kBirthDate(
            text_at(patient, "/birthDate").size() == 10 ? text_at(patient, "/birthDate") : ""),
        fact::kSex(parse_sex(gender) ? gender : ""),
        fact::kTestDate(time_of(resource).substr(0, 10)),
        fact::kTypedFrom(text_at(resolved(at_path(resource, "/device")), "/deviceName/0/name"))});
    if (text_at(resource, "/meta/security/0/code") == "HTEST" && !reading_.takes_tests)
      visit.problem = kMarkedAsTest;
    return visit;
  }

  void add(FoundVisit& visit, const Json& observation) const {
    if (observation.is_null())
      return findings_.note("A report names results that are not in the bundle.");
    if (is_void(observation)) return;
    std::string code = text_at(observation, "/code/coding/0/code");
    for (const Json& coding : at_path(observation, "/code/coding")) {
      if (text_at(coding, "/system") == "http://loinc.org") code = text_at(coding, "/code");
    }
    const auto either = [&](const char* first, const char* second) {
      return text_at(observation, text_at(observation, first).empty() ? second : first);
    };
    add_observation(visit,
                    {code, either("/code/text", "/code/coding/0/display"),
                     text_at(observation, "/valueQuantity/value"),
                     either("/valueQuantity/code", "/valueQuantity/unit")},
                    findings_);
  }

  std::string source_;
  const ReadingOfFiles& reading_;
  const Findings& findings_;
  std::vector<const Json*> resources_;
  std::map<std::string, const Json*> by_reference_;
};

}  // namespace

void read_fhir(const std::string& text, const std::string& source, const ReadingOfFiles& reading,
               const Findings& findings) {
  const auto is_shallow = [&](int depth, Json::parse_event_t /*event*/, const Json& /*value*/) {
    if (std::cmp_greater(depth, limits::kNesting))
      throw InputError(source, 0, "is nested too deep for a FHIR Bundle");
    return true;
  };
  const Json bundle = Json::parse(text, is_shallow, false);
  if (bundle.is_discarded()) throw InputError(source, 0, "the JSON is cut short or damaged");
  BundleReader(bundle, source, reading, findings).read();
}

}  // namespace pftlab
