#include "apps/services/exchange/signed_result.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "apps/services/exchange/codes.hpp"
#include "apps/services/study/views/signed_study.hpp"
#include "db/store/visits/past_visit.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// Shares go out in per cent, as their LOINC codes ask.
std::string written(const IndexInfo& index, double value) {
  return index.is_share() ? fmt::format("{:.{}f}", 100 * value, std::max(0, index.decimals - 2))
                          : fmt::format("{:.{}f}", value, index.decimals);
}

/// `measured` is a stage or a test, with its values and grades.
Observation observe(const IndexInfo& index, const Json& measured, const std::string& stage,
                    const Naming& naming) {
  const std::string id(index.id);
  const double value = measured.at("values").at(id);
  Observation one{
      code_of(index, naming), predicted_code_of(index), id, label_of(index, naming), stage,
      ucum_of(index),         written(index, value)};
  one.key = one.label;
  one.grade = measured.at("grades").value(id, "");
  // Every format has a place for the grade, which a typed value never has.
  if (const Json typed = measured.value("typed", Json::array());
      measured.contains("typed_from") || std::count(typed.begin(), typed.end(), id) > 0)
    one.grade = "typed";
  if (!measured.contains("reference") || !measured.at("reference").contains(id)) return one;
  const Json& reference = measured.at("reference").at(id);
  // Some equations give only a part.
  const auto part = [&](const char* name) {
    return reference.contains(name) ? written(index, reference.at(name)) : "";
  };
  one.predicted = part("predicted");
  one.lln = part("lln");
  one.uln = part("uln");
  if (reference.contains("z")) one.z = fmt::format("{:.2f}", reference.at("z").get<double>());
  if (!one.lln.empty() || !one.uln.empty())
    one.flag = value < reference.value("lln", value)   ? "L"
               : value > reference.value("uln", value) ? "H"
                                                       : "N";
  return one;
}

Naming naming_in(const std::string& stage, const IndexInfo& index, bool has_post) {
  if (stage == "post") return {stage, std::string(index.variants.after)};
  if (stage != "pre") return {stage};
  if (!has_post) return {"", std::string(index.loinc)};
  // A value before a bronchodilator is also the plain one; no other is.
  return {stage, std::string(index.variants.before.empty() ? index.loinc : index.variants.before)};
}

/// The test behind a stage's volumes, if it is a single breath, which misses much of a sick lung.
const TestInfo* single_breath_behind(const Json& stage, const Json& described,
                                     std::span<const TestInfo> tests) {
  const TestInfo* found = nullptr;
  for (std::size_t k = 0; k < tests.size(); ++k) {
    const auto gives = [&](const char* id) {
      return stage.at("values").contains(id) &&
             described[k].at("values").value(id, Json()) == stage.at("values").at(id);
    };
    if (described[k].at("stage") != stage.at("id") ||
        !(stage.at("values").contains("TLC") ? gives("TLC") : gives("RV")))
      continue;
    if (tests[k].method != VolumeMethod::single_breath) return nullptr;
    found = &tests[k];
  }
  return found;
}

Naming naming_by_method(const std::string& stage, const std::string& id, const MethodInfo& method) {
  if (stage != "pre") return {method.name + "." + stage};
  const auto code =
      std::ranges::find_if(method.codes, [&](const auto& one) { return one.first == id; });
  return {method.name, code == method.codes.end() ? "" : code->second};
}

void add_reported(const Json& result, std::span<const TestInfo> tests,
                  std::vector<Observation>& observations) {
  std::vector<std::string> exported;
  for (const TestInfo& test : tests) {
    // An estimate goes out only under its method's name.
    if (test.method == VolumeMethod::estimate) continue;
    for (const std::string& index : test.section.exported) add_once(exported, index);
  }

  for (const std::string& id : exported) {
    for (const Json& measured : result.at("stages")) {
      if (!measured.at("values").contains(id)) continue;
      const IndexInfo index = index_in(id, result.at("indices").at(id));
      const std::string stage = measured.at("id");

      if (const TestInfo* test = is_static_volume(id)
                                     ? single_breath_behind(measured, result.at("tests"), tests)
                                     : nullptr) {
        observations.push_back(
            observe(index, measured, stage, naming_by_method(stage, id, test->naming)));
        continue;
      }
      // The bronchodilator after a challenge is a rescue, and no test of reversibility.
      const bool is_challenge = result.contains("challenge");
      observations.push_back(
          observe(index, measured, stage,
                  is_challenge && stage == "post"
                      ? Naming{"recovery"}
                      : naming_in(stage, index, result.contains("post") && !is_challenge)));
      if (stage == "pre") observations.back().key = index.label;
    }
  }
}

/// Methods differ, as the box and dilution do by the trapped gas. So each also goes out under its
/// own name.
void add_method(const Json& result, const Json& test, const MethodInfo& method,
                std::vector<Observation>& observations) {
  if (test.at("stage") != "pre") return;
  for (const auto& [id, loinc] : method.codes) {
    if (!test.at("values").contains(id)) continue;
    const Observation one =
        observe(index_in(id, result.at("indices").at(id)), test, "pre", {method.name, loinc});
    if (std::ranges::count(observations, one.key, &Observation::key) == 0)
      observations.push_back(one);
  }
}

void add_dosing(const Json& result, SignedResult& into) {
  if (!result.contains("challenge")) return;
  const Json& dosing = result.at("challenge");
  const Json measured{{"values", dosing.at("values")}, {"grades", Json::object()}};
  for (const auto& [id, value] : dosing.at("values").items())
    into.observations.push_back(observe(index_in(id, result.at("indices").at(id)), measured,
                                        "challenge", {dosing.at("agent")}));
  into.beyond_spirometry = true;
}

void add_observations(const Json& result, SignedResult& into) {
  const Json described = result.value("tests", Json::array());
  std::vector<TestInfo> tests(described.size());
  std::ranges::transform(described, tests.begin(), test_in);
  add_reported(result, tests, into.observations);
  add_dosing(result, into);
  for (std::size_t k = 0; k < tests.size(); ++k) {
    add_method(result, described[k], tests[k].naming, into.observations);
    into.beyond_spirometry |=
        tests[k].role == TestInfo::Role::volumes || tests[k].role == TestInfo::Role::other;
  }
}

/// Two stores that take one order give it one id, so the first signature counts too. Twenty
/// characters fit OBR-3 in every version of HL7.
std::string unique_id_of(const StoredStudy& study, const SignedReport& first) {
  const auto first_signed = first.stamp.time.time_since_epoch().count();
  std::string id = uuid_from(fmt::format("{}\n{}", study.id, first_signed));
  std::erase(id, '-');
  return id.substr(0, 20);
}

void add_earlier(const SignedResult& before, SignedResult& into) {
  if (before.patient.record_id != into.patient.record_id &&
      !share_a_name(before.patient.name, into.patient.name))
    return;
  for (const auto* list : {&before.observations, &before.earlier}) {
    for (const Observation& one : *list) {
      if (std::ranges::count(into.earlier, one.label, &Observation::label) == 0)
        into.earlier.push_back(one);
    }
  }
}

}  // namespace

Code SignedResult::code() const {
  return beyond_spirometry ? Code{"58477-1", "Pulmonary function study", true}
                           : Code{"18759-1", "Spirometry study", true};
}

std::string SignedResult::administrative_sex() const {
  if (from_order.contains("sex")) return from_order.at("sex");
  return patient.sex.empty() ? "U" : patient.sex == "male" ? "M" : "F";
}

std::string SignedResult::conclusion() const {
  if (is_withdrawal)
    return std::string(simulated ? "SIMULATED: not a measurement of any person.\n" : "") +
           "WITHDRAWN: this report and its values must not be used. " + report.amendment;
  return std::string(simulated ? "SIMULATED: not a measurement of any person.\n" : "") +
         (is_urgent ? "CRITICAL RESULT\n" : "") +
         (is_correction()
              ? fmt::format("Corrected report, version {}: {}\n", report.version, report.amendment)
              : "") +
         std::string(trimmed(report.interpretation));
}

SignedResult signed_result(const StoredStudy& study, int version) {
  const SignedReport& report = study.reports.at(version - 1);
  const Json inputs = Json::parse(report.inputs);
  const Json result = signed_json(report.result);
  const Json& who = inputs.at("patient");
  const Json& facts = inputs.at("facts");
  SignedResult made{study.id,
                    study.number,
                    report,
                    {who.at("id"), who.at("name"), who.at("birth_date"), who.at("sex")}};
  const std::string_view name = made.patient.name;
  const std::size_t comma = name.find(',');
  made.family_name = trimmed(name.substr(0, comma));
  if (comma != std::string_view::npos) made.given_names = trimmed(name.substr(comma + 1));
  made.order_id = facts.value("order_id", "");
  made.test_date = facts.contains("test_date") ? to_string(parse_date(facts.value("test_date", "")))
                                               : iso_time(study.order.stamp).substr(0, 10);
  made.height_cm = parse_number(facts.value("height_cm", ""));
  made.weight_kg = parse_number(facts.value("weight_kg", ""));
  made.simulated = result.at("simulated");
  made.is_withdrawal = report.is_withdrawal();
  made.is_urgent = result.value("urgent", false) && !made.is_withdrawal;
  made.has_bronchodilator = result.contains("post") && !result.contains("challenge");
  for (const SignedReport& before : std::span(study.reports).first(version - 1)) {
    if (before.is_withdrawal()) made.first_version = before.version + 1;
  }
  const SignedReport& first = study.reports.at(made.first_version - 1);
  const Json first_result = Json::parse(first.result);
  made.unique_id = unique_id_of(study, first);
  made.goes_by_number = is_of_first_release(first_result);
  made.names_its_sender = first_result.value("program", "0.1").starts_with("0.1");
  if (!study.trials.empty() && to_string(study.trials.front().stamp.day()) == made.test_date)
    made.began = study.trials.front().stamp;
  made.store_id = study.store_id;
  for (const auto& [fact, value] : facts.items()) {
    if (fact::kFromOrder.is_named(fact))
      made.from_order[fact.substr(fact::kFromOrder.name().size())] = value;
  }
  add_observations(result, made);
  if (made.is_correction()) add_earlier(signed_result(study, version - 1), made);
  return made;
}

SignedResult result_to_send(Database& database, const StoredStudy& study, int version) {
  SignedResult result = signed_result(study, version);
  result.patient.record_id = live_number(database, result.patient.record_id);
  return result;
}

std::string iso_time(Stamp stamp) {
  const std::string local = stamp.local();
  return to_string(stamp.time + std::chrono::seconds(stamp.utc_offset_s)).substr(0, 19) +
         local.substr(local.rfind(' ') + 1);
}

std::string hl7_time(Stamp stamp) {
  const std::string time = iso_time(stamp);
  return digits_of(time.substr(0, 19)) + time[19] + digits_of(time.substr(20));
}

std::string digits_of(std::string_view text) {
  std::string digits(text);
  std::erase_if(digits, [](char c) { return c < '0' || c > '9'; });
  return digits;
}

}  // namespace pftlab
