#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.h"

namespace pampero::sources {

struct HttpOptions {
  /// For each request. The pause between them starts at `first_pause` and doubles.
  int attempts = 4;
  std::chrono::milliseconds first_pause{250};
  /// A connection, or a transfer, that makes no progress for this long has failed.
  std::chrono::seconds stall{20};
  /// A server that asks for a longer pause is not waited for.
  std::chrono::seconds longest_pause{65};
};

/// A server answered 408, 429 or 5xx.
class Busy : public Unavailable {
 public:
  Busy(const std::string& text, std::chrono::seconds wait) : Unavailable(text), wait_(wait) {}

  /// How long it wants to be left alone; zero if it does not say.
  [[nodiscard]] std::chrono::seconds wait() const { return wait_; }

 private:
  std::chrono::seconds wait_;
};

struct HttpRequest {
  std::string url;
  /// "Name: value". They appear in no message.
  std::vector<std::string> headers;
};

struct HttpReply {
  long status = 0;
  /// The start of the body, unless the status is 2xx.
  std::string refusal;
  std::chrono::seconds retry_after{0};

  [[nodiscard]] bool is_ok() const { return status / 100 == 2; }
  /// Throws Busy, naming `url`, for a status that is worth another try.
  void throw_if_busy(std::string_view url) const;
};

/// Returns false if it was asked to stop meanwhile.
bool wait_unless_stopped(std::chrono::milliseconds pause, const std::stop_token& stop);

/// One connection, kept open between requests. One thread uses it at a time. Redirects are not
/// followed, so nothing is sent anywhere but to the address that is given.
class HttpClient {
 public:
  /// Takes the next bytes of a 2xx body, and returns false if it wants no more.
  using Sink = std::function<bool(long status, std::string_view bytes)>;

  explicit HttpClient(const HttpOptions& options = {});
  ~HttpClient();
  HttpClient(const HttpClient&) = delete;
  HttpClient& operator=(const HttpClient&) = delete;

  /// One attempt. Throws Unavailable if the connection fails or is cut.
  HttpReply get(const HttpRequest& request, const std::stop_token& stop, const Sink& sink);

  /// The same, into `body`. Throws InputError for one of over `most_bytes`.
  HttpReply get(const HttpRequest& request, const std::stop_token& stop, std::string& body,
                std::size_t most_bytes);

  /// Calls `attempt` again, after a pause, while it throws Unavailable and attempts are left.
  void with_retries(const std::stop_token& stop, const std::function<void()>& attempt) const;

 private:
  HttpOptions options_;
  std::unique_ptr<void, void (*)(void*)> curl_;
};

}  // namespace pampero::sources
