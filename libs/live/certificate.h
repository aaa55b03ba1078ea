#pragma once

#include "config/serve.h"

struct ssl_ctx_st;

namespace pampero::live {

/// Throws InputError unless `tls_cert_file` and `tls_key_file` hold a certificate and its key.
void check_certificate(const config::Serve& serve);

/// Has each handshake read those files, so that a renewed certificate is used at once. `serve`
/// must outlive the context.
void serve_with_certificate(const config::Serve& serve, ssl_ctx_st& context);

}  // namespace pampero::live
