#pragma once

#include <QSslConfiguration>
#include "apps/services/exchange/hl7/mllp.hpp"

namespace pftlab {

/// TLS 1.2 or later, with the other side's certificate checked (IHE ITI-19). Throws InputError.
QSslConfiguration tls_configuration(const TlsFiles& files);

}  // namespace pftlab
