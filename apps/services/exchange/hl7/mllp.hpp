#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "models/words/errors.hpp"

namespace pftlab {

struct Endpoint {
  std::string host;
  std::uint16_t port = 0;
  bool is_tls = false;
};

/// Paths of files in the format PEM.
struct TlsFiles {
  std::string certificate;  ///< The lab's own, with any that lead up to the authority.
  std::string key;          ///< Empty if it is in the certificate's file.
  std::string authority;    ///< Who vouches for the other side. If empty, the system's.
};

/// From HOST:PORT or [ADDRESS]:PORT, with tls:// before it or not.
std::optional<Endpoint> parse_endpoint(std::string_view text);

/// How a sending went.
struct Receipt {
  Phrase problem;  ///< Empty if it was accepted.
  bool may_pass = false;
};

/// Finds the answer to one message in what a receiver sends back, however that is split or joined.
class AcknowledgementWatch {
 public:
  explicit AcknowledgementWatch(std::string message_id) : message_id_(std::move(message_id)) {}

  /// Nothing until the answer has come.
  std::optional<Receipt> take(std::string_view bytes);

 private:
  std::optional<Receipt> judge(std::string_view frame) const;

  std::string message_id_;
  std::string pending_;
  std::size_t received_ = 0;
};

/// Waits for the acknowledgement, `patience_s` in all.
Receipt send_by_mllp(const Endpoint& receiver, const std::string& message,
                     const std::string& message_id, double patience_s, const TlsFiles& tls = {});

}  // namespace pftlab
