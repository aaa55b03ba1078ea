#include "services/gateway/access.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "core/error.h"
#include "live/digest.h"
#include "services/gateway/refusal.h"

namespace pampero::gateway_service {
namespace {

std::filesystem::file_time_type changed_at(const std::filesystem::path& file) {
  std::error_code absent;
  return std::filesystem::last_write_time(file, absent);
}

}  // namespace

Access::Access(const config::Config& config)
    : config_(&config), file_time_(changed_at(config.serve.tokens_file)) {
  if (!config.serve.tokens_file.empty()) callers_ = read_tokens(config.serve.tokens_file, config);
}

void Access::reload_if_changed(Instant now) {
  if (now < next_look_) return;
  next_look_ = now + std::chrono::seconds{1};
  const auto& file = config_->serve.tokens_file;
  if (const auto time = changed_at(file); std::exchange(file_time_, time) == time) return;
  try {
    callers_ = read_tokens(file, *config_);
    spdlog::info("read {} tokens from {}", callers_.size(), file.string());
  } catch (const InputError& error) {
    spdlog::error("{}; the earlier tokens still hold", error.what());
  }
}

std::shared_ptr<const Caller> Access::identify(std::string_view authorization, Instant now) {
  if (config_->serve.tokens_file.empty()) {
    static const auto anyone = std::make_shared<const Caller>(
        Caller{.read = {.everything = true}, .write = {.everything = true}});
    return anyone;
  }
  constexpr std::string_view kScheme = "bearer ";
  if (absl::AsciiStrToLower(std::string(authorization.substr(0, kScheme.size()))) != kScheme) {
    throw Refusal(Refusal::Reason::kUnauthenticated,
                  "a token is needed; send the header \"authorization: Bearer TOKEN\"");
  }
  // Comparing hashes tells nothing of a token by the time that it takes.
  const auto hash = live::sha256(authorization.substr(kScheme.size()));
  const std::scoped_lock lock(mutex_);
  reload_if_changed(now);
  const auto found = callers_.find(hash);
  if (found == callers_.end()) {
    throw Refusal(Refusal::Reason::kUnauthenticated, "the token is not known");
  }
  return found->second;
}

std::shared_ptr<const Caller> Access::admit(std::string_view authorization, Instant now) {
  auto caller = identify(authorization, now);
  const int limit = config_->serve.rate_limit;
  const std::scoped_lock lock(mutex_);
  auto& usage = usage_[caller->name];
  const auto due = std::max(usage.paid_until, now) + Instant::duration(Duration{1}) / limit;
  if (due > now + Duration{1}) {
    throw Refusal(Refusal::Reason::kTooMany,
                  fmt::format("a token may make {} calls a second; slow down", limit));
  }
  usage.paid_until = due;
  return caller;
}

std::shared_ptr<void> Access::open_stream(const Caller& caller) {
  const std::scoped_lock lock(mutex_);
  auto& usage = usage_[caller.name];
  if (streams_ >= kMostStreams || usage.streams >= kMostStreamsOfOneToken) {
    throw Refusal(Refusal::Reason::kTooMany,
                  fmt::format("at most {} streams may be open, {} for one token; close one",
                              kMostStreams, kMostStreamsOfOneToken));
  }
  ++streams_;
  ++usage.streams;
  return {&usage, [this](Usage* closing) {
            const std::scoped_lock closing_lock(mutex_);
            --streams_;
            --closing->streams;
          }};
}

int Access::open_streams() const {
  const std::scoped_lock lock(mutex_);
  return streams_;
}

}  // namespace pampero::gateway_service
