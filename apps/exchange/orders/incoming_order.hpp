#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pftlab {

/// What another system asks for, whatever the format it used.
struct IncomingOrder {
  enum class Kind { order, cancel, patient_only };

  Kind kind = Kind::order;
  std::size_t line_number = 0;
  std::string record_id;
  std::string name;
  std::string birth_date;  ///< YYYY-MM-DD, or empty.
  std::string sex;
  std::string order_id;  ///< The placer's number as an HL7 field, to be sent back; GDT has none.
  std::string requester;
  std::string request;
  std::string addressee;  ///< GDT's, since devices may share a folder.
};

/// From HL7 ORM^O01 messages, or GDT records 6302 and 6301. Throws InputError.
std::vector<IncomingOrder> parse_orders(std::string_view bytes, const std::string& source);

}  // namespace pftlab
