#include "apps/services/exchange/hl7/answers.hpp"

#include "apps/services/exchange/hl7/frames.hpp"

namespace pftlab {
namespace {

const char* meaning_of(Hl7Error error) {
  static const std::map<Hl7Error, const char*> meanings{
      {Hl7Error::sequence, "Segment sequence error"},
      {Hl7Error::missing_field, "Required field missing"},
      {Hl7Error::data_type, "Data type error"},
      {Hl7Error::unknown_code, "Table value not found"},
      {Hl7Error::message_type, "Unsupported message type"},
      {Hl7Error::event, "Unsupported event code"},
      {Hl7Error::processing_id, "Unsupported processing id"},
      {Hl7Error::version, "Unsupported version id"},
      {Hl7Error::unknown_key, "Unknown key identifier"},
      {Hl7Error::internal, "Application internal error"}};
  return meanings.at(error);
}

/// HL7's table 0155.
bool is_wanted(const std::string& condition, bool is_success) {
  return condition == "AL" || condition == (is_success ? "SU" : "ER");
}

std::string answer_with(const char* code, const Segment& header, const Hl7Verdict& verdict,
                        Stamp now, const ExchangeSettings& settings) {
  const auto or_else = [&](std::size_t field, const std::string& fallback) {
    return header.encoded(field).empty() ? fallback : header.encoded(field);
  };
  const Envelope envelope{new_uuid(), now};
  std::string message =
      hl7_segment("MSH", {{2, "^~\\&"},
                          {3, hl7_escaped(settings.sender)},
                          {4, hl7_escaped(settings.facility)},
                          {5, header.encoded(3)},
                          {6, header.encoded(4)},
                          {7, hl7_time(envelope.time)},
                          {9, "ACK^" + hl7_escaped(shortened(header.text(9, 2), 3)) + "^ACK"},
                          {10, envelope.short_id()},
                          {11, or_else(11, "P")},
                          {12, or_else(12, "2.5.1")},
                          {18, "UNICODE UTF-8"}}) +
      hl7_segment("MSA", {{1, code},
                          {2, or_else(10, "\"\"")},
                          {3, hl7_escaped(shortened(verdict.words.text(), 80))}});
  if (verdict.error != Hl7Error::none)
    message += hl7_segment("ERR", {{3, fmt::format("{}^{}^HL70357", static_cast<int>(verdict.error),
                                                   meaning_of(verdict.error))},
                                   {4, "E"},
                                   {8, hl7_escaped(shortened(verdict.words.text(), 250))}});
  return framed(message);
}

}  // namespace

std::string shortened(const std::string& text, int letters) {
  return QString::fromStdString(text).left(letters).toStdString();
}

std::string answers_to(const Segment& header, const Hl7Verdict& verdict, Stamp now,
                       const ExchangeSettings& settings) {
  const bool is_taken = verdict.error == Hl7Error::none;
  const auto answer = [&](const char* code) {
    return answer_with(code, header, verdict, now, settings);
  };
  // HL7 2.9.2: an error is the message's own; what is rejected may pass when it is sent again.
  const char* application = is_taken ? "AA" : verdict.is_of_content ? "AE" : "AR";
  if (header.text(15).empty() && header.text(16).empty()) return answer(application);
  // HL7 2.9.3: CR is for a type, a version or a processing id, and CE for any other error.
  const bool is_unsupported =
      verdict.error >= Hl7Error::message_type && verdict.error <= Hl7Error::version;
  std::string answers;
  if (is_wanted(header.text(15), is_taken))
    answers = answer(is_taken ? "CA" : is_unsupported ? "CR" : "CE");
  // What was not accepted never reaches the application.
  if (is_wanted(header.text(16), is_taken) && (is_taken || answers.empty()))
    answers += answer(application);
  return answers;
}

}  // namespace pftlab
