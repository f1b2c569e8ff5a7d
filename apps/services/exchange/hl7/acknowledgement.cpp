#include "apps/services/exchange/hl7/message.hpp"
#include "apps/services/exchange/hl7/mllp.hpp"
#include "daq/recording/text/limits.hpp"
#include "models/words/errors.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {

std::optional<Receipt> AcknowledgementWatch::take(std::string_view bytes) {
  received_ += bytes.size();
  if (received_ > limits::kSettingsBytes) return Receipt{"the receiver's answer has no end", true};
  for (const char byte : bytes) {
    if (byte == '\x1C') {
      if (auto receipt = judge(pending_)) return receipt;
    }
    pending_ += byte;
    if (byte == '\x0B' || byte == '\x1C') pending_.clear();
  }
  return std::nullopt;
}

std::optional<Receipt> AcknowledgementWatch::judge(std::string_view frame) const {
  Hl7Message answer;
  try {
    answer = parse_hl7(frame, "the receiver's answer").front();
  } catch (const InputError& problem) {
    return Receipt{words_of(problem), true};
  }
  std::string code;
  std::vector<Phrase> reasons;
  for (const Segment& segment : answer) {
    if (segment.name() == "MSA" && segment.text(2) == message_id_) code = segment.text(1);
    if (segment.name() == "MSA") reasons.push_back(Phrase::verbatim(segment.text(3)));
    if (segment.name() == "ERR")
      reasons.insert(reasons.end(), {segment.text(3, 2), segment.text(8)});
  }
  if (code.empty()) return std::nullopt;
  if (code == "AA" || code == "CA") return Receipt{};
  std::erase(reasons, "");
  // HL7 2.9.2 and 2.9.3: AE and CR fault the message; AR and CE may be the receiver's own trouble.
  return Receipt{
      phrase(reasons.empty() ? "the receiver answered {}" : "the receiver answered {}: {}",
             excerpt(code), in_turn(reasons, "; ").text().substr(0, 300)),
      code != "AE" && code != "CR"};
}

}  // namespace pftlab
