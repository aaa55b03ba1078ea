#pragma once

#include <memory>
#include <string_view>
#include <thread>

#include "config/serve.h"

namespace httplib {
class Server;
}

namespace pampero::live {

/// Runs an HTTP server on a thread of its own, from its construction to its destruction.
class HttpListener {
 public:
  /// Throws InputError, naming `flag` as the cure, when the address cannot be had.
  HttpListener(std::unique_ptr<httplib::Server> server, config::Address address,
               std::string_view flag);
  ~HttpListener();

  /// With the port that was given, where any was asked for.
  [[nodiscard]] const config::Address& address() const { return address_; }

 private:
  std::unique_ptr<httplib::Server> server_;
  config::Address address_;
  std::thread thread_;
};

}  // namespace pampero::live
