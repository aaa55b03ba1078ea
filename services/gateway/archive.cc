#include "services/gateway/archive.h"

#include <algorithm>

#include "pampero/v1/gateway_store.pb.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::gateway_service {
namespace {

/// Of one run. Beyond this, a new version takes the place of the last.
constexpr int kMostVersions = 32;

Time created_of(const v1::Forecast& forecast) {
  return service::from_proto(forecast.created_time());
}

}  // namespace

Archive::Archive(store::Transaction& store, const std::string& site, v1::Variable variable)
    : store_(&store), series_(store::key({"archive", site, service::variable_name(variable)})) {}

bool Archive::add(const v1::Forecast& forecast, Duration keep) {
  const Time issue_time = service::from_proto(forecast.issue_time());
  const Time created_time = created_of(forecast);
  const auto before = store_->at(series_, issue_time);
  auto run = service::decode<v1::ArchivedRun>(before.value_or(""));
  auto& versions = *run.mutable_versions();

  auto place = std::ranges::lower_bound(versions, created_time, {}, created_of);
  if (place != versions.end() && created_of(*place) == created_time) {
    *place = forecast;
  } else if (versions.size() < kMostVersions) {
    const auto index = place - versions.begin();
    *versions.Add() = forecast;
    std::rotate(versions.pointer_begin() + index, versions.pointer_end() - 1,
                versions.pointer_end());
  } else if (place == versions.end()) {
    *versions.rbegin() = forecast;
  }
  auto after = run.SerializeAsString();
  if (after == before) return false;
  store_->drop_before(series_, std::min(issue_time, created_time) - keep);
  store_->append(series_, issue_time, std::move(after));
  return true;
}

std::optional<v1::Forecast> Archive::known_at(Time time) const {
  // A meter may stamp a row a little ahead of the clock.
  store::Range range{.to = std::min(time + std::chrono::hours{1}, kDistantFuture),
                     .limit = 1,
                     .newest_first = true};
  while (true) {
    const auto entries = store_->range(series_, range);
    for (const auto& entry : entries) {
      auto run = service::decode<v1::ArchivedRun>(entry.value);
      auto& versions = *run.mutable_versions();
      const auto later = std::ranges::upper_bound(versions, time, {}, created_of);
      if (later != versions.begin()) return std::move(*(later - 1));
    }
    if (entries.size() < range.limit) return std::nullopt;
    range.to = entries.back().time - Duration{1};
    range.limit = std::min<std::size_t>(4 * range.limit, 256);
  }
}

std::vector<v1::Forecast> Archive::issued(const store::Range& range) const {
  std::vector<v1::Forecast> forecasts;
  for (const auto& entry : store_->range(series_, range)) {
    auto run = service::decode<v1::ArchivedRun>(entry.value);
    forecasts.push_back(std::move(*run.mutable_versions()->rbegin()));
  }
  return forecasts;
}

std::vector<std::vector<v1::Forecast>> Archive::versions(const store::Range& range) const {
  std::vector<std::vector<v1::Forecast>> runs;
  for (const auto& entry : store_->range(series_, range)) {
    auto run = service::decode<v1::ArchivedRun>(entry.value);
    std::ranges::move(*run.mutable_versions(), std::back_inserter(runs.emplace_back()));
  }
  return runs;
}

std::optional<v1::Forecast> Archive::version(Time issue_time, Time created_time) const {
  auto run = service::decode<v1::ArchivedRun>(store_->at(series_, issue_time).value_or(""));
  auto& versions = *run.mutable_versions();
  const auto found = std::ranges::lower_bound(versions, created_time, {}, created_of);
  if (found == versions.end()) return std::nullopt;
  return std::move(*found);
}

}  // namespace pampero::gateway_service
