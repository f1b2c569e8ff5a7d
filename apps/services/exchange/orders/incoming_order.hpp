#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "apps/services/exchange/gdt/record.hpp"
#include "apps/services/exchange/hl7/answers.hpp"
#include "apps/services/exchange/hl7/message.hpp"
#include "daq/recording/recording.hpp"
#include "models/study/identity.hpp"
#include "models/words/errors.hpp"
#include "models/words/parse.hpp"

namespace pftlab {

/// What another system asks for, whatever the format it used.
struct IncomingOrder {
  enum class Kind {
    order,
    change,
    cancel,
    other_control,  ///< An ORC-1 that asks nothing of a lab.
    patient_only,
    update_patient,
    merge_patients,
    show_result,
  };

  Kind kind = Kind::order;
  std::size_t line_number = 0;
  std::string record_id;
  std::string name;
  std::string birth_date;  ///< YYYY-MM-DD, or empty.
  std::string sex;         ///< The administrative one.
  std::string order_id;    ///< The placer's number as an HL7 field, to be sent back; GDT has none.
  std::string requester;
  std::string request;
  std::vector<std::string> codes;  ///< Of what is ordered, in any coding.
  bool is_no_test = false;         ///< It asks for supplies, a drug or a diet.
  std::string control;             ///< ORC-1.
  std::vector<Key> echoes;         ///< To be sent back with the result, as HL7 fields.
  std::vector<Key> measures;  ///< Height, weight and conditions, for the technician to confirm.
  std::string duplicate_id;   ///< The record number that a merge gives up.
  std::string test_date;      ///< Of the result to be shown, if that is said.

  std::string authority;  ///< Who gave the record number, where no facility is set to check that.

  std::optional<Moment> sent{};  ///< By the sender's clock, where it says.

  /// Without the sex, which is not the one at birth.
  Identity identity() const {
    return {record_id, name,
            birth_date.empty() ? std::nullopt : std::optional(parse_date(birth_date))};
  }
  void add_request(const std::string& words);
  /// Takes the condition that an ICD-10 code, or pftlab's own word, stands for.
  void add_diagnosis(std::string_view code);
};

// The setting `facility` picks among a patient's record numbers. Each throws InputError.

/// From HL7 ORM, OMG, OML and ADT messages, or GDT records 6301, 6302 and 6311.
std::vector<IncomingOrder> parse_orders(std::string_view bytes, const std::string& source,
                                        const ExchangeSettings& settings = {});
std::vector<IncomingOrder> orders_in(const Hl7Message& message, const std::string& source,
                                     const ExchangeSettings& settings);
IncomingOrder order_in(const GdtRecord& record, const std::string& source);
IncomingOrder patient_in(const Segment& pid, const std::string& source,
                         const std::string& facility);
IncomingOrder patient_in(const GdtRecord& record);
/// As YYYYMMDD.
std::string gdt_day(const std::string& date);

/// With its dates in one spelling. Refuses one that does not say whom it is for.
IncomingOrder completed(IncomingOrder order, const std::string& source);
std::string those_given(std::vector<std::string> parts, std::string_view separator);

/// Whether this is GDT for another reader of the same folder than `own_id`.
bool is_for_another(std::string_view bytes, const std::string& source, const std::string& own_id);

}  // namespace pftlab
