#include "tests/store/certificates.hpp"

#include <netinet/in.h>
#include <unistd.h>
#include <stdexcept>

namespace pftlab::testing {
void issue_certificates(const Scratch& folder) {
  const auto issue = [&](const std::string& name, const std::vector<std::string>& more) {
    std::vector<std::string> command{"openssl",
                                     "req",
                                     "-x509",
                                     "-newkey",
                                     "ec",
                                     "-pkeyopt",
                                     "ec_paramgen_curve:P-256",
                                     "-nodes",
                                     "-days",
                                     "3650",
                                     "-subj",
                                     "/CN=" + name,
                                     "-keyout",
                                     folder / (name + ".private"),
                                     "-out",
                                     folder / (name + ".pem")};
    command.insert(command.end(), more.begin(), more.end());
    if (const Outcome made = run(command); made.status != 0) throw std::runtime_error(made.err);
  };
  issue("authority", {});
  issue("stranger", {"-addext", "subjectAltName=IP:127.0.0.1"});
  for (const std::string name : {"lab", "hospital", "misnamed"})
    issue(name, {"-CA", folder / "authority.pem", "-CAkey", folder / "authority.private", "-addext",
                 "basicConstraints=CA:FALSE", "-addext",
                 name == "misnamed" ? "subjectAltName=DNS:other.invalid"
                                    : "subjectAltName=IP:127.0.0.1"});
}

int free_port() {
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof place;
  const bool is_bound = bind(probe, reinterpret_cast<sockaddr*>(&place), size) == 0 &&
                        getsockname(probe, reinterpret_cast<sockaddr*>(&place), &size) == 0;
  close(probe);
  if (!is_bound) throw std::runtime_error("no port is free");
  return ntohs(place.sin_port);
}

}  // namespace pftlab::testing
