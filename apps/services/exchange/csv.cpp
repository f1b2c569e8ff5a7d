#include "apps/services/exchange/formats.hpp"
#include "daq/recording/text/cells.hpp"

namespace pftlab {

std::string to_csv(const SignedResult& result) {
  std::string text =
      "\uFEFFpatient_id,name,birth_date,sex,study,version,status,test_date,physician,index,label,"
      "phase,loinc,value,unit,predicted,lln,uln,z,flag,grade,interpretation\r\n";
  const Patient& patient = result.patient;
  const std::string status = result.is_withdrawal     ? "withdrawn"
                             : result.simulated       ? "simulated"
                             : result.is_correction() ? "corrected"
                                                      : "final";
  std::string conclusion = result.conclusion();
  // A report whose every number was withheld still has its interpretation.
  for (const Observation& one :
       result.observations.empty() ? std::vector<Observation>(1) : result.observations) {
    for (const std::string& cell : {patient.record_id,
                                    patient.name,
                                    patient.birth_date,
                                    patient.sex,
                                    std::to_string(result.number),
                                    std::to_string(result.report.version),
                                    status,
                                    result.test_date,
                                    result.report.physician,
                                    one.index,
                                    one.label,
                                    one.stage,
                                    one.code.is_loinc ? one.code.id : "",
                                    one.value,
                                    one.unit,
                                    one.predicted,
                                    one.lln,
                                    one.uln,
                                    one.z,
                                    one.flag,
                                    one.grade}) {
      append_csv_cell(text, cell);
      text += ',';
    }
    append_csv_cell(text, std::exchange(conclusion, ""));
    text += "\r\n";
  }
  return text;
}

}  // namespace pftlab
