#pragma once

#include <map>
#include "db/store/studies/stored_study.hpp"

namespace pftlab {

struct Code {
  std::string id;
  std::string text;
  bool is_loinc = false;
};

/// One reported number. Each figure is written out already, in `unit` and with a decimal point, or
/// is empty.
struct Observation {
  Code code;
  Code predicted_code;
  std::string index;
  std::string label;          ///< Short, with its method or stage.
  std::string stage = "pre";  ///< Its id.
  std::string unit;           ///< UCUM.
  std::string value;
  std::string predicted;
  std::string lln;
  std::string uln;
  std::string z;
  std::string flag;  ///< L, H or N.
  std::string grade;
  std::string key;  ///< The same in every version, whether or not a bronchodilator follows.
};

/// One version of a report as it was signed, and never analysed anew: what every format sends.
struct SignedResult {
  std::string study_id;
  int number = 0;
  SignedReport report;
  Patient patient;
  std::string family_name;  ///< All of a name that has no comma.
  std::string given_names;
  std::string order_id;
  std::string test_date;  ///< YYYY-MM-DD.
  std::optional<double> height_cm;
  std::optional<double> weight_kg;
  bool simulated = false;
  bool is_urgent = false;
  bool beyond_spirometry = false;
  std::vector<Observation> observations;
  /// What earlier versions sent, so that a correction can withdraw what it no longer holds.
  std::vector<Observation> earlier;

  /// Names the study among those of every store, in each of its versions.
  std::string unique_id;
  /// The first release sent the study's number alone, and an amendment must find what it sent.
  bool goes_by_number = false;

  /// What the hospital's order brought, as HL7 fields.
  std::map<std::string, std::string> from_order;
  /// Tells this store's FHIR resources from another's.
  std::string store_id;

  int first_version = 1;  ///< After a withdrawal, a report begins anew.
  bool is_withdrawal = false;
  std::optional<Stamp> began{};   ///< The first trial, if it was stored on the day of the test.
  bool names_its_sender = false;  ///< In OBR-3, as version 0.1 did. An amendment must do the same.
  bool has_bronchodilator = false;

  /// As the order had it, or else by the sex at birth; in the letters of PID-8.
  std::string administrative_sex() const;
  std::string filler_id() const { return goes_by_number ? std::to_string(number) : unique_id; }
  bool is_correction() const { return report.version > first_version; }
  Code code() const;
  /// The interpretation, after a word on a correction or a simulation.
  std::string conclusion() const;
};

SignedResult signed_result(const StoredStudy& study, int version);
/// The same, under the number that its patient has now.
SignedResult result_to_send(Database& database, const StoredStudy& study, int version);

/// Local time as YYYY-MM-DDThh:mm:ss+hh:mm.
std::string iso_time(Stamp stamp);
std::string hl7_time(Stamp stamp);
/// `text` with nothing but its digits.
std::string digits_of(std::string_view text);

}  // namespace pftlab
