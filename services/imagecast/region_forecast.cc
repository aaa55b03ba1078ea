#include "services/imagecast/region_forecast.h"

#include "core/parallel.h"

namespace pampero::imagecast_service {

bool is_forecast_from_scans(const config::Site& site) {
  return !site.region.empty() && site.kind != config::SiteKind::kWind && site.location.has_value();
}

RegionForecast::RegionForecast(const config::Config& config, Issue issue, nowcast::Run* run)
    : issue_(std::move(issue)) {
  for (const config::Site* site : config.sites_in(issue_.region)) {
    if (is_forecast_from_scans(*site)) sites_.emplace_back(*site, issue_, run);
  }
  while (run != nullptr && *issue_.scan_slot + run->lead() < issue_.time) run->advance();
}

void RegionForecast::complete(nowcast::Run* run, int watched_steps,
                              const std::function<void(int)>& at_step) {
  constexpr std::size_t kBatch = 128;
  const auto is_done = [&] { return std::ranges::all_of(sites_, &SiteForecast::is_complete); };
  for (int step = 0; step <= watched_steps || !is_done(); ++step) {
    if (run != nullptr && step > 0) run->advance();
    parallel_for((sites_.size() + kBatch - 1) / kBatch, [&](std::size_t batch) {
      for (std::size_t i = batch * kBatch; i < std::min((batch + 1) * kBatch, sites_.size()); ++i) {
        if (!sites_[i].is_complete()) sites_[i].add(run);
      }
    });
    if (step > 0 && step <= watched_steps) at_step(step);
  }
}

}  // namespace pampero::imagecast_service
