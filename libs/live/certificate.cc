#include "live/certificate.h"

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include <memory>

#include "core/error.h"

namespace pampero::live {
namespace {

/// What is wrong with the files, or empty.
std::string load_certificate(const config::Serve& serve, SSL* session) {
  std::string fault;
  if (SSL_use_certificate_chain_file(session, serve.tls_cert_file.c_str()) != 1) {
    fault = fmt::format("tls_cert_file: cannot read a PEM certificate from {}",
                        serve.tls_cert_file.string());
  } else if (SSL_use_PrivateKey_file(session, serve.tls_key_file.c_str(), SSL_FILETYPE_PEM) != 1 ||
             SSL_check_private_key(session) != 1) {
    fault = fmt::format("tls_key_file: cannot read the key of the certificate {} from {}",
                        serve.tls_cert_file.string(), serve.tls_key_file.string());
  }
  ERR_clear_error();
  return fault;
}

}  // namespace

void check_certificate(const config::Serve& serve) {
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(SSL_CTX_new(TLS_server_method()),
                                                                  SSL_CTX_free);
  const std::unique_ptr<SSL, decltype(&SSL_free)> session(SSL_new(context.get()), SSL_free);
  if (!session) throw std::bad_alloc();
  if (const auto fault = load_certificate(serve, session.get()); !fault.empty()) {
    throw InputError(fault);
  }
}

void serve_with_certificate(const config::Serve& serve, SSL_CTX& context) {
  check_certificate(serve);
  SSL_CTX_set_min_proto_version(&context, TLS1_2_VERSION);
  SSL_CTX_set_app_data(&context, const_cast<config::Serve*>(&serve));
  const auto on_hello = [](SSL* session, void* /*argument*/) {
    const auto* settings =
        static_cast<const config::Serve*>(SSL_CTX_get_app_data(SSL_get_SSL_CTX(session)));
    return load_certificate(*settings, session).empty() ? 1 : 0;
  };
  SSL_CTX_set_cert_cb(&context, on_hello, nullptr);
}

}  // namespace pampero::live
