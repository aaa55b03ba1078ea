#pragma once

#include <chrono>
#include <memory>
#include <mutex>
#include <string_view>

#include "services/gateway/caller.h"

namespace pampero::gateway_service {

/// Says who is calling, and holds each caller to the limits. Without a tokens file, everyone is
/// one caller who may do anything. The file is read again when it changes. It may be used from any
/// thread, and refuses by throwing Refusal.
class Access {
 public:
  using Instant = std::chrono::steady_clock::time_point;

  static constexpr int kMostStreams = 256;
  static constexpr int kMostStreamsOfOneToken = 32;

  /// `config` must outlive it. Throws InputError for a faulty tokens file.
  explicit Access(const config::Config& config);

  /// `authorization` is the header of that name: "Bearer TOKEN". This counts as one call against
  /// `serve.rate_limit`; a second's worth may come at once.
  [[nodiscard]] std::shared_ptr<const Caller> admit(std::string_view authorization,
                                                    Instant now = std::chrono::steady_clock::now());

  /// The same without counting, for a stream that checks that its token still holds.
  [[nodiscard]] std::shared_ptr<const Caller> identify(
      std::string_view authorization, Instant now = std::chrono::steady_clock::now());

  /// Takes a place among the open streams, until the result is destroyed.
  [[nodiscard]] std::shared_ptr<void> open_stream(const Caller& caller);
  [[nodiscard]] int open_streams() const;

 private:
  struct Usage {
    /// When the calls made so far would have been made, had they come evenly at the limit.
    Instant paid_until;
    int streams = 0;
  };

  void reload_if_changed(Instant now);

  const config::Config* config_;
  mutable std::mutex mutex_;
  Callers callers_;
  std::filesystem::file_time_type file_time_;
  Instant next_look_;
  std::map<std::string, Usage> usage_;
  int streams_ = 0;
};

}  // namespace pampero::gateway_service
