#include "live/clock.h"

#include <fmt/core.h>

#include <algorithm>

#include "live/generation.h"

namespace pampero::live {
namespace {

std::int64_t note_start(store::Store& store, const Replay& replay, std::int64_t started_ms) {
  const auto key = fmt::format("live/replay/{}/{}", format_time(replay.from), replay.speed);
  return std::stoll(agree_on(store, key, std::to_string(started_ms), replay.from));
}

}  // namespace

Clock::Clock(const Replay& replay, store::Store& store) : replay_(replay) {
  const auto wall = std::chrono::floor<std::chrono::milliseconds>(std::chrono::system_clock::now());
  started_ += std::chrono::milliseconds{note_start(store, replay, wall.time_since_epoch().count())};
}

Time Clock::now() const {
  const auto wall = std::chrono::system_clock::now();
  if (!replay_) return std::chrono::floor<Duration>(wall);
  const std::chrono::duration<double> elapsed = wall - started_;
  return std::clamp(replay_->from + std::chrono::floor<Duration>(elapsed * replay_->speed),
                    replay_->from, replay_->until);
}

std::chrono::duration<double> Clock::real(Duration duration) const {
  return duration / (replay_ ? replay_->speed : 1.0);
}

void Clock::restore(store::Store& store) const {
  if (replay_) note_start(store, *replay_, started_.time_since_epoch().count());
}

}  // namespace pampero::live
