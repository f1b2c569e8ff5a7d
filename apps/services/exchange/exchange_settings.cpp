#include "apps/services/exchange/exchange_settings.hpp"

#include <QHostAddress>
#include <QUrl>
#include "apps/services/exchange/hl7/mllp.hpp"

namespace pftlab {

namespace {

std::string in_capitals(const std::string& code) {
  return QString::fromStdString(code).trimmed().toUpper().toStdString();
}

std::optional<Listening> listening_in(const TomlTable& table) {
  std::string place = table.text("listen").value_or("");
  if (place.empty()) return std::nullopt;
  const std::size_t start = place.starts_with("tls://") ? 6 : 0;
  if (place.find(':', start) == std::string::npos) place.insert(start, Listening().address + ":");
  const auto endpoint = parse_endpoint(place);
  const QHostAddress address(QString::fromStdString(endpoint ? endpoint->host : ""));
  if (!endpoint || address.isNull())
    throw table.error("listen", "must be a port, or ADDRESS:PORT with the address in digits");
  Listening listening{
      .address = endpoint->host, .port = endpoint->port, .is_tls = endpoint->is_tls};
  // The system's authorities would vouch for anyone.
  if (listening.is_tls && (table.text("certificate").value_or("").empty() ||
                           table.text("authority").value_or("").empty()))
    throw table.error("listen", "uses TLS, so certificate and authority must be set first");
  for (const std::string& sender : table.texts("senders")) {
    const QString text = QString::fromStdString(sender);
    const bool looks_like_address =
        text.contains(':') || (text.contains('.') && text.front().isDigit());
    if (looks_like_address && QHostAddress::parseSubnet(text).first.isNull())
      throw table.error("senders",
                        phrase("has '{}', which is neither an address nor a subnet", sender));
    (looks_like_address ? listening.networks : listening.applications).push_back(sender);
  }
  if (!address.isLoopback() && !listening.is_tls && listening.networks.empty())
    throw table.error("listen", "is open to other computers, so senders must list their addresses");
  if (const auto size = table.number("most_message_kB", {1, 16384}))
    listening.most_bytes = static_cast<std::size_t>(*size * 1024);
  if (const auto rate = table.number("most_messages_per_minute", {1, 1e6}))
    listening.most_per_minute = static_cast<int>(*rate);
  return listening;
}

std::string system_in(const TomlTable& table, const char* name) {
  std::string text = table.text(name).value_or("");
  const QUrl uri(QString::fromStdString(text), QUrl::StrictMode);
  if (!text.empty() && (!uri.isValid() || uri.isRelative()))
    throw table.error(name, "must be a URI, such as urn:oid:2.999.1");
  return text;
}

}  // namespace

OrderCodes usual_order_codes() {
  // Our own code, the two LOINC codes under which results go out, and those of GDT's field 8402.
  return {{"PFT", "full | standard"}, {"58477-1", "standard"},    {"18759-1", "spirometry"},
          {"LUFU00", "standard"},     {"LUFU01", "spirometry"},   {"LUFU02", "spirometry"},
          {"LUFU03", "spirometry"},   {"LUFU04", "standard"},     {"LUFU05", "standard"},
          {"LUFU06", "standard"},     {"PROV04", "reversibility"}};
}

std::string ExchangeSettings::protocol_for(const std::string& code) const {
  auto found = order_codes.find(in_capitals(code));
  if (found == order_codes.end()) found = order_codes.find("*");
  return found == order_codes.end() ? "" : found->second;
}

ExchangeSettings ExchangeSettings::from(const TomlTable& table) {
  table.allow_only({"mllp",
                    "hl7",
                    "fhir",
                    "gdt",
                    "csv",
                    "orders",
                    "sender",
                    "receiver",
                    "facility",
                    "acknowledgement_s",
                    "listen",
                    "senders",
                    "most_message_kB",
                    "most_messages_per_minute",
                    "order_codes",
                    "patient_system",
                    "order_system",
                    "certificate",
                    "key",
                    "authority",
                    "testing"});
  ExchangeSettings settings;
  const auto read = [&](const char* name, std::string& value) {
    if (std::string text = table.text(name).value_or(""); !text.empty()) value = std::move(text);
  };
  const auto read_folder = [&](const char* name, std::string& value) {
    read(name, value);
    if (!value.empty() && !value.starts_with('/'))
      throw table.error(name, "must be a folder's whole path");
  };
  for (const char* name : {"hl7", "fhir", "gdt", "csv"})
    read_folder(name, settings.destinations[name]);
  std::string& address = settings.destinations["mllp"];
  read("mllp", address);
  if (!address.empty() && !parse_endpoint(address))
    throw table.error("mllp", "must be of the form tls://HOST:PORT, or HOST:PORT");
  std::erase_if(settings.destinations, [](const auto& one) { return one.second.empty(); });
  read_folder("orders", settings.orders);
  read("sender", settings.sender);
  read("receiver", settings.receiver);
  read("facility", settings.facility);
  settings.acknowledgement_s =
      table.number("acknowledgement_s", {0.1, 60}).value_or(settings.acknowledgement_s);
  settings.listening = listening_in(table);
  read("certificate", settings.tls.certificate);
  read("key", settings.tls.key);
  read("authority", settings.tls.authority);
  settings.is_for_testing = table.flag("testing");
  const TomlTable codes = table.table("order_codes");
  for (const std::string& code : codes.names())
    settings.order_codes[in_capitals(code)] = codes.text(code).value_or("");
  settings.patient_system = system_in(table, "patient_system");
  settings.order_system = system_in(table, "order_system");
  return settings;
}

}  // namespace pftlab
