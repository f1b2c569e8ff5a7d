#include "db/store/access/directory.hpp"

#include <ldap.h>
#include <QRegularExpression>
#include <csignal>
#include <memory>

namespace pftlab {
namespace {

using Connection = std::unique_ptr<LDAP, void (*)(LDAP*)>;

void require(int result, const Directory& directory) {
  if (result != LDAP_SUCCESS)
    throw Failure(
        phrase("the directory {} cannot be reached, or its certificate is not trusted: {}. Local "
               "accounts still work",
               directory.url, std::string(ldap_err2string(result))));
}

Connection secured(const Directory& directory) {
  std::signal(SIGPIPE, SIG_IGN);  // libldap writes to a socket that may have been refused.
  LDAP* made = nullptr;
  require(ldap_initialize(&made, directory.url.c_str()), directory);
  Connection connection(made, [](LDAP* done) { ldap_unbind_ext_s(done, nullptr, nullptr); });
  const auto set = [&](int option, int value) {
    require(ldap_set_option(made, option, &value), directory);
  };
  const timeval patience{5, 0};
  for (const int option : {LDAP_OPT_NETWORK_TIMEOUT, LDAP_OPT_TIMEOUT})
    require(ldap_set_option(made, option, &patience), directory);
  // Without this, the timeouts do not cover the handshake.
  require(ldap_set_option(made, LDAP_OPT_CONNECT_ASYNC, LDAP_OPT_ON), directory);
  require(ldap_set_option(made, LDAP_OPT_REFERRALS, LDAP_OPT_OFF), directory);
  set(LDAP_OPT_PROTOCOL_VERSION, LDAP_VERSION3);
  set(LDAP_OPT_X_TLS_REQUIRE_CERT, LDAP_OPT_X_TLS_HARD);
  require(ldap_set_option(made, LDAP_OPT_X_TLS_CACERTFILE,
                          directory.authority.empty() ? "/etc/ssl/certs/ca-certificates.crt"
                                                      : directory.authority.c_str()),
          directory);
  set(LDAP_OPT_X_TLS_NEWCTX, 0);
  if (!directory.url.starts_with("ldaps:"))
    require(ldap_start_tls_s(made, nullptr, nullptr), directory);
  return connection;
}

}  // namespace

bool is_fit_for_directory(const std::string& login) {
  static const QRegularExpression plain(R"(\A[\p{L}\d._@-]+\z)");
  return plain.match(QString::fromStdString(login)).hasMatch();
}

bool directory_accepts(const Directory& directory, const std::string& login,
                       const std::string& password) {
  if (directory.url.empty())
    throw Failure(
        "this account signs in with the hospital's directory, but settings.toml has no "
        "[directory]");
  // RFC 4513, 5.1.2: a server may accept any name with an empty password.
  if (password.empty() || !is_fit_for_directory(login)) return false;
  const Connection connection = secured(directory);
  const std::string name = QString::fromStdString(directory.user)
                               .replace("{}", QString::fromStdString(login))
                               .toStdString();
  std::string secret = password;
  berval credentials{secret.size(), secret.data()};
  const int result = ldap_sasl_bind_s(connection.get(), name.c_str(), LDAP_SASL_SIMPLE,
                                      &credentials, nullptr, nullptr, nullptr);
  if (result != LDAP_INVALID_CREDENTIALS) require(result, directory);
  return result == LDAP_SUCCESS;
}

}  // namespace pftlab
