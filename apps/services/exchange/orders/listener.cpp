#include "apps/services/exchange/orders/listener.hpp"
#include "apps/services/exchange/hl7/tls.hpp"
#include "db/store/files/file_lock.hpp"

#include <fmt/format.h>
#include <QEventLoop>
#include <QNetworkProxy>
#include <QSslSocket>
#include <QTcpServer>
#include <QTimer>
#include <algorithm>
#include <memory>

namespace pftlab {
namespace {

constexpr int kMostConnections = 32;
constexpr qint64 kReadAtOnce = 1 << 16;
constexpr qint64 kMostUnsentBytes = 1 << 20;
constexpr std::chrono::seconds kLongestPauseInFrame{60};
// An interface engine keeps its connection open between orders, and opens another if it is closed.
constexpr std::chrono::hours kLongestSilence{1};
constexpr std::chrono::seconds kLongestHandshake{10};
constexpr const char* kListenerLock = ".listening";

/// An IPv4 sender reaches an IPv6 socket under a longer name.
QHostAddress plain_address(const QHostAddress& address) {
  bool is_ipv4 = false;
  const quint32 ipv4 = address.toIPv4Address(&is_ipv4);
  return is_ipv4 ? QHostAddress(ipv4) : address;
}

bool is_allowed(const QHostAddress& peer, const Listening& limits) {
  return limits.networks.empty() ||
         std::ranges::any_of(limits.networks, [&](const std::string& network) {
           return peer.isInSubnet(QHostAddress::parseSubnet(QString::fromStdString(network)));
         });
}

/// Its sockets can begin TLS, once their address has been looked at.
class Doorway : public QTcpServer {
 protected:
  void incomingConnection(qintptr descriptor) override {
    auto* socket =
        new QSslSocket(this);  // NOLINT(cppcoreguidelines-owning-memory): its parent owns it
    socket->setSocketDescriptor(descriptor);
    addPendingConnection(socket);
  }
};

void demand_certificate(QSslSocket& socket, const QSslConfiguration& tls, const std::string& peer,
                        Reception& reception) {
  socket.setSslConfiguration(tls);
  QObject::connect(&socket, &QSslSocket::errorOccurred, &socket, [&socket, &reception, peer] {
    if (!socket.isEncrypted())
      reception.turn_away(peer, phrase("TLS failed: {}", socket.errorString().toStdString()));
  });
  QTimer::singleShot(kLongestHandshake, &socket, [&socket] {
    if (!socket.isEncrypted()) socket.abort();
  });
  socket.startServerEncryption();
}

void serve(QTcpSocket& socket, const std::string& peer, Reception& reception,
           std::size_t most_bytes) {
  const auto frames = std::make_shared<MllpFrames>(most_bytes);
  auto* silence =
      new QTimer(&socket);  // NOLINT(cppcoreguidelines-owning-memory): its parent owns it
  silence->start(kLongestSilence);
  socket.setReadBufferSize(kReadAtOnce);
  socket.setSocketOption(QAbstractSocket::KeepAliveOption, 1);
  QObject::connect(silence, &QTimer::timeout, &socket, &QTcpSocket::abort);
  QObject::connect(
      &socket, &QTcpSocket::readyRead, &socket, [&socket, &reception, frames, silence, peer] {
        for (const MllpFrame& frame : frames->take(socket.readAll().toStdString())) {
          socket.write(QByteArray::fromStdString(reception.answer(frame, peer)));
          socket.flush();
        }
        silence->start(frames->is_within_frame() ? kLongestPauseInFrame : kLongestSilence);
        if (socket.bytesToWrite() > kMostUnsentBytes) socket.abort();
      });
  QObject::connect(&socket, &QTcpSocket::disconnected, &socket,
                   [&socket, &reception, frames, peer] {
                     if (const auto cut = frames->abandon()) reception.answer(*cut, peer);
                     socket.deleteLater();
                   });
}

}  // namespace

void listen_for_orders(Session& session, const ExchangeSettings& settings,
                       const std::stop_token& stop,
                       const std::function<void(const std::string& place)>& on_open,
                       const Reception::Tell& tell) {
  if (!settings.listening)
    throw InputError("set listen under [exchange] in settings.toml first, such as listen = 2575");
  const Listening& limits = *settings.listening;
  session.for_the_hospital();  // Which refuses a role that may not.
  Reception reception(session, settings, tell);
  QEventLoop loop;
  Doorway server;
  const auto tls = limits.is_tls ? std::optional(tls_configuration(settings.tls)) : std::nullopt;
  server.setProxy(QNetworkProxy::NoProxy);
  if (!server.listen(QHostAddress(QString::fromStdString(limits.address)), limits.port))
    throw Failure(phrase("cannot listen on {}:{}: {}", limits.address, limits.port,
                         server.errorString().toStdString()));

  session.act(Action::take_messages, "",
              [](Database& /*database*/, AuditEntry& entry) { entry.detail = "began to listen"; });
  const FileLock sign(session.address().file.parent_path() / kListenerLock);
  QObject::connect(&server, &QTcpServer::newConnection, &server, [&] {
    while (QTcpSocket* socket = server.nextPendingConnection()) {
      const QHostAddress address = plain_address(socket->peerAddress());
      const std::string peer = address.toString().toStdString();
      const bool allowed = is_allowed(address, limits);
      if (allowed && server.findChildren<QTcpSocket*>().size() <= kMostConnections) {
        serve(*socket, peer, reception, limits.most_bytes);
        if (tls) demand_certificate(*qobject_cast<QSslSocket*>(socket), *tls, peer, reception);
        continue;
      }
      socket->abort();
      socket->deleteLater();
      reception.turn_away(peer, allowed ? "too many connections are open"
                                        : "the address is not on the list of senders");
    }
  });
  on_open(fmt::format("{}{}:{}", tls ? "tls://" : "", limits.address, server.serverPort()));
  const std::stop_callback on_stop(
      stop, [&] { QMetaObject::invokeMethod(&loop, &QEventLoop::quit, Qt::QueuedConnection); });
  loop.exec();
}

bool is_listening(const std::filesystem::path& home) {
  return FileLock::is_held(home / kListenerLock);
}

}  // namespace pftlab
