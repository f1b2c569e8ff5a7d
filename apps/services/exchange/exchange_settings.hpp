#pragma once

#include <map>
#include <string>

#include <cstdint>
#include <optional>
#include <vector>
#include "apps/services/exchange/hl7/mllp.hpp"
#include "daq/recording/text/toml_file.hpp"

namespace pftlab {

/// Where orders are awaited over MLLP, and from whom.
struct Listening {
  std::string address = "127.0.0.1";
  std::uint16_t port = 0;
  /// If a list is not empty, a sender must be on it.
  std::vector<std::string> networks;
  std::vector<std::string> applications;  ///< As MSH-3 names them.
  std::size_t most_bytes = 1 << 20;
  int most_per_minute = 12000;
  bool is_tls = false;
};

/// The protocol for each order code, in capitals. An empty one refuses the code; `*` is any other.
/// Of several with `|` between them, the first counts whose needs the lab's rigs meet.
using OrderCodes = std::map<std::string, std::string>;
OrderCodes usual_order_codes();

/// `[exchange]` in settings.toml. With none, nothing comes in or goes out.
struct ExchangeSettings {
  /// By name: `mllp` has HOST:PORT; `hl7`, `fhir`, `gdt` and `csv` each have a folder.
  std::map<std::string, std::string> destinations;
  std::string orders;  ///< The folder in which they arrive.
  std::string sender = "PFTLAB";
  std::string receiver = "HOSPITAL";
  std::string facility;  ///< Who gives out the record numbers.
  double acknowledgement_s = 20;
  std::optional<Listening> listening;
  TlsFiles tls;
  bool is_for_testing = false;  ///< It takes messages that are marked as tests, and marks its own.
  OrderCodes order_codes = usual_order_codes();
  /// The URIs by which FHIR knows the hospital's record numbers and order numbers.
  std::string patient_system;
  std::string order_system;

  /// Empty if the lab does not do what this code asks for.
  std::string protocol_for(const std::string& code) const;

  static ExchangeSettings from(const TomlTable& table);
};

}  // namespace pftlab
