#include "tools/pampero/old_meters.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>
#include <vector>

namespace pampero::cli {

void warn_of_old_meters(const config::Config& config, const replay::Inputs& inputs, Time now) {
  std::vector<std::pair<Time, std::size_t>> old;
  for (std::size_t i = 0; i < config.sites.size(); ++i) {
    const config::Site& site = config.sites[i];
    if (!site.measurements || (!site.weather && site.region.empty())) continue;
    const std::vector<Time>& times = inputs.tables[i].measurements.time;
    const Time known_until = now - site.measurements->delay;
    const auto next = std::ranges::upper_bound(times, known_until);
    if (next != times.begin() && known_until - *std::prev(next) > std::chrono::days{1} + site.step)
      old.emplace_back(*std::prev(next), i);
  }
  if (old.empty()) return;
  const auto [newest, site] = std::ranges::min(old);
  spdlog::warn(
      "the newest measurement of \"{}\" is of {}, {:.1f} hours old, so its forecast knows nothing "
      "of "
      "the site since then{}",
      config.sites[site].id, format_time(newest), to_hours(now - newest),
      old.size() > 1 ? fmt::format("; those of {} more sites are old too", old.size() - 1) : "");
}

}  // namespace pampero::cli
