#include "live/http_listener.h"

#include <fmt/core.h>
#include <httplib.h>

#include "core/error.h"

namespace pampero::live {

HttpListener::HttpListener(std::unique_ptr<httplib::Server> server, config::Address address,
                           std::string_view flag)
    : server_(std::move(server)), address_(std::move(address)) {
  // By default the port would be shared, in silence, with any other process that has it.
  server_->set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  int port = address_.port;
  if (port == 0) {
    port = server_->bind_to_any_port(address_.host);
  } else if (!server_->bind_to_port(address_.host, port)) {
    port = -1;
  }
  if (port < 0) {
    throw InputError(
        fmt::format("cannot listen on {}; is it in use? Set {}", address_.text(), flag));
  }
  address_.port = port;
  thread_ = std::thread([this] { server_->listen_after_bind(); });
  // Until then, `stop` would do nothing.
  while (!server_->is_running()) std::this_thread::sleep_for(std::chrono::milliseconds{1});
}

HttpListener::~HttpListener() {
  server_->stop();
  thread_.join();
}

}  // namespace pampero::live
