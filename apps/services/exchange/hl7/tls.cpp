#include "apps/services/exchange/hl7/tls.hpp"

#include <QSslKey>
#include "daq/recording/files.hpp"

namespace pftlab {
namespace {

QByteArray pem_in(const std::string& path) {
  return QByteArray::fromStdString(read_whole_file(path, 1 << 20));
}

QList<QSslCertificate> certificates_in(const std::string& path) {
  QList<QSslCertificate> found = QSslCertificate::fromData(pem_in(path));
  if (found.empty()) throw InputError(path, 0, "holds no certificate in the format PEM");
  return found;
}

QSslKey private_key_in(const std::string& path) {
  for (const QSsl::KeyAlgorithm algorithm : {QSsl::Rsa, QSsl::Ec}) {
    if (QSslKey key(pem_in(path), algorithm); !key.isNull()) return key;
  }
  throw InputError(path, 0, "holds no RSA or EC key in the format PEM without a passphrase");
}

}  // namespace

QSslConfiguration tls_configuration(const TlsFiles& files) {
  QSslConfiguration tls = QSslConfiguration::defaultConfiguration();
  tls.setProtocol(QSsl::TlsV1_2OrLater);
  tls.setPeerVerifyMode(QSslSocket::VerifyPeer);
  if (!files.authority.empty()) tls.setCaCertificates(certificates_in(files.authority));
  if (files.certificate.empty()) return tls;
  tls.setLocalCertificateChain(certificates_in(files.certificate));
  tls.setPrivateKey(private_key_in(files.key.empty() ? files.certificate : files.key));
  return tls;
}

}  // namespace pftlab
