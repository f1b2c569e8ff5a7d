#pragma once

#include "apps/services/exchange/formats.hpp"
#include "apps/services/exchange/hl7/message.hpp"

namespace pftlab {

/// Why a message is not taken, as HL7's table 0357 numbers it.
enum class Hl7Error {
  none = 0,
  sequence = 100,
  missing_field = 101,
  data_type = 102,
  unknown_code = 103,
  message_type = 200,
  event = 201,
  processing_id = 202,
  version = 203,
  unknown_key = 204,
  internal = 207
};

/// A refusal that has a code of its own.
class CodedError : public InputError {
 public:
  CodedError(Hl7Error of, const std::string& source, std::size_t line, const Phrase& cause)
      : InputError(source, line, cause), code(of) {}
  Hl7Error code;
};

struct Hl7Verdict {
  Hl7Error error = Hl7Error::none;
  bool is_of_content = false;  ///< The message was read, and what it says cannot be done.
  Phrase words{};
};

/// The acknowledgements that `header` asks for, framed: one in the original mode, and up to two by
/// MSH-15 and MSH-16.
std::string answers_to(const Segment& header, const Hl7Verdict& verdict, Stamp now,
                       const ExchangeSettings& settings);

std::string shortened(const std::string& text, int letters);

}  // namespace pftlab
