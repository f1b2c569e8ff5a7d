#include "apps/services/exchange/hl7/mllp.hpp"

#include <fmt/core.h>

#include <QDeadlineTimer>
#include <QNetworkProxy>
#include <QSslSocket>
#include <QUrl>
#include "apps/services/exchange/hl7/frames.hpp"
#include "apps/services/exchange/hl7/tls.hpp"

namespace pftlab {

std::optional<Endpoint> parse_endpoint(std::string_view text) {
  const bool is_tls = QString::fromUtf8(text).startsWith("tls://", Qt::CaseInsensitive);
  const QUrl url((is_tls ? "" : "mllp://") + QString::fromUtf8(text), QUrl::StrictMode);
  if (!url.isValid() || url.host().isEmpty() || url.port() <= 0 || !url.path().isEmpty())
    return std::nullopt;
  return Endpoint{url.host().toStdString(), static_cast<std::uint16_t>(url.port()), is_tls};
}

Receipt send_by_mllp(const Endpoint& receiver, const std::string& message,
                     const std::string& message_id, double patience_s, const TlsFiles& tls) {
  const QDeadlineTimer deadline(static_cast<qint64>(1000 * patience_s));
  const auto left_ms = [&] { return static_cast<int>(deadline.remainingTime()); };
  QSslSocket socket;
  // A result goes to the host that was set, and through no other.
  socket.setProxy(QNetworkProxy::NoProxy);
  if (receiver.is_tls) {
    try {
      socket.setSslConfiguration(tls_configuration(tls));
    } catch (const InputError& problem) {
      return {words_of(problem), true};
    }
    socket.connectToHostEncrypted(QString::fromStdString(receiver.host), receiver.port);
  } else {
    socket.connectToHost(QString::fromStdString(receiver.host), receiver.port);
  }
  if (receiver.is_tls ? !socket.waitForEncrypted(left_ms()) : !socket.waitForConnected(left_ms()))
    return {phrase("{}:{} cannot be reached: {}", receiver.host, receiver.port,
                   socket.errorString().toStdString()),
            true};
  socket.write(QByteArray::fromStdString(framed(message)));
  AcknowledgementWatch watch(message_id);
  while (!deadline.hasExpired() && socket.waitForReadyRead(left_ms())) {
    if (const auto receipt = watch.take(socket.readAll().toStdString())) return *receipt;
  }
  return {socket.state() == QAbstractSocket::ConnectedState
              ? phrase("no acknowledgement came within {:g} s", patience_s)
              : "the receiver hung up without an acknowledgement",
          true};
}

}  // namespace pftlab
