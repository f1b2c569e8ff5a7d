#pragma once

#include <stop_token>
#include "apps/services/exchange/formats.hpp"
#include "db/store/messages/outbox.hpp"

namespace pftlab {

std::vector<std::string> destination_names(const ExchangeSettings& settings);

/// Writes `result` to `file` in the format `hl7`, `fhir`, `gdt` or `csv`; GDT's PDF goes beside it.
void write_result(const SignedResult& result, const Envelope& envelope, const std::string& format,
                  const std::filesystem::path& file);

/// Tries each letter that is due, once, and returns them as they then stand. A destination that
/// cannot be reached is left alone for the rest of the round.
std::vector<Letter> send_due(Session& session, Database& database, const ExchangeSettings& settings,
                             const std::stop_token& stop = {});

/// Whether `send_due` wrote this file. Orders and results may share a folder.
bool is_outgoing(const std::filesystem::path& file, const ExchangeSettings& settings);

}  // namespace pftlab
