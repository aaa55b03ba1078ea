#include "archive/runs.h"

#include <algorithm>

#include "service/codec.h"

namespace pampero::archive {

Time issue_time_of(const v1::Forecast& forecast) {
  return service::from_proto(forecast.issue_time());
}

Time created_time_of(const v1::Forecast& forecast) {
  return service::from_proto(forecast.created_time());
}

std::optional<v1::Forecast> Runs::known_at(Time time) const {
  // A meter may stamp a row a little ahead of the clock.
  store::Range range{.to = std::min(time + std::chrono::hours{1}, kDistantFuture),
                     .limit = 1,
                     .newest_first = true};
  while (true) {
    auto runs = archive_->runs(subject_, range);
    for (Editions& editions : runs) {
      const auto later = std::ranges::upper_bound(editions, time, {}, created_time_of);
      if (later != editions.begin()) return std::move(*(later - 1));
    }
    if (runs.size() < range.limit) return std::nullopt;
    range.to = issue_time_of(runs.back().front()) - Duration{1};
    range.limit = std::min<std::size_t>(4 * range.limit, 256);
  }
}

std::vector<v1::Forecast> Runs::issued(const store::Range& range) const {
  std::vector<v1::Forecast> forecasts;
  for (Editions& editions : archive_->runs(subject_, range)) {
    forecasts.push_back(std::move(editions.back()));
  }
  return forecasts;
}

std::optional<v1::Forecast> Runs::edition(Time issue_time, Time created_time) const {
  for (Editions& editions : archive_->runs(subject_, {.from = issue_time, .to = issue_time})) {
    const auto found = std::ranges::lower_bound(editions, created_time, {}, created_time_of);
    if (found != editions.end()) return std::move(*found);
  }
  return std::nullopt;
}

}  // namespace pampero::archive
