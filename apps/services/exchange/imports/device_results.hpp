#pragma once

#include "apps/services/exchange/exchange_settings.hpp"
#include "apps/services/exchange/imports/archive_import.hpp"

namespace pftlab {

/// Takes what `read` finds, all of it or none. Returns a sentence. Throws InputError.
Phrase take_device_results(Session& session, const std::string& source,
                           const ExchangeSettings& settings,
                           const std::function<void(const ReadingOfFiles&, const Findings&)>& read);

}  // namespace pftlab
