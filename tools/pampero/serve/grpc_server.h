#pragma once

#include <memory>
#include <string>
#include <vector>

#include "config/serve.h"

namespace grpc {
class Channel;
class Server;
class Service;
}  // namespace grpc

namespace pampero::cli {

/// Serves gRPC, with reflection and the standard health service, while it exists.
class GrpcServer {
 public:
  /// Listens on `serve.listen`, over TLS if there is a certificate; without `listens`, only this
  /// process can call it. Throws InputError if it cannot.
  GrpcServer(const config::Serve& serve, bool listens,
             std::vector<std::unique_ptr<grpc::Service>> services);
  /// Gives the calls under way a few seconds to end.
  ~GrpcServer();

  /// What the health service answers.
  void set_serving(bool serving);

  [[nodiscard]] std::shared_ptr<grpc::Channel> own_channel() const;

 private:
  std::vector<std::unique_ptr<grpc::Service>> services_;
  std::unique_ptr<grpc::Server> server_;
};

/// A channel to another process of Pampero; null if `address` is empty.
[[nodiscard]] std::shared_ptr<grpc::Channel> open_channel(const config::Serve& serve,
                                                          const std::string& address);

}  // namespace pampero::cli
