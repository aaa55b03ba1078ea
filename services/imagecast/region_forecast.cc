#include "services/imagecast/region_forecast.h"

#include "core/parallel.h"
#include "service/forecasts.h"
#include "service/topics.h"

namespace pampero::imagecast_service {
namespace {

constexpr std::size_t kSitesAtOnce = 128;

}  // namespace

bool is_forecast_from_scans(const config::Site& site) {
  return !site.region.empty() && site.kind != config::SiteKind::kWind && site.location.has_value();
}

RegionForecast::RegionForecast(const config::Config& config, Issue issue, nowcast::Run* run)
    : config_(config), issue_(std::move(issue)) {
  for (const config::Site* site : config.sites_in(issue_.region)) {
    if (is_forecast_from_scans(*site)) members_.push_back({{.site = site}});
  }
  if (run == nullptr) return;
  issue_.lag = run->scene().time() - *issue_.scan_slot;
  find_places(*run);
  while (*issue_.scan_slot + run->lead() < issue_.time) run->advance();
}

std::size_t RegionForecast::steps_of(const config::Site& site) const {
  return (site.horizon + issue_.region.step - Duration{1}) / issue_.region.step + 1;
}

void RegionForecast::find_places(const nowcast::Run& run) {
  std::vector<std::optional<nowcast::Viewpoint>> viewpoints(members_.size());
  parallel_for_parts(members_.size(), kSitesAtOnce, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const config::Site& site = *members_[i].sighting.site;
      viewpoints[i] = nowcast::Viewpoint::of(run.scene().grid(), *site.location);
      members_[i].sighting = sight(site, run.scene(), viewpoints[i]);
    }
  });

  // Neighbours read the same pixels, which are then still in the cache.
  constexpr int kBandRows = 128;
  std::vector<std::tuple<std::ptrdiff_t, int, double, std::size_t>> order;
  for (std::size_t i = 0; i < members_.size(); ++i) {
    if (!members_[i].sighting.blindness.empty()) continue;
    const imagery::Pixel pixel = viewpoints[i]->pixel();
    const double below_middle = pixel.row / run.scene().grid().rows - 0.5;
    members_[i].sighting.later = std::chrono::round<Duration>(issue_.sweep * below_middle);
    order.emplace_back(-static_cast<std::ptrdiff_t>(steps_of(*members_[i].sighting.site)),
                       static_cast<int>(pixel.row) / kBandRows, pixel.column, i);
  }
  std::ranges::sort(order);
  places_.reserve(order.size());
  for (const auto& [less_steps, band, column, member] : order) {
    members_[member].place = places_.size();
    places_.push_back(*viewpoints[member]);
    steps_.push_back(-less_steps);
  }
}

void RegionForecast::observe(const nowcast::Run& run, const cv::Mat& previous, Time previous_time) {
  parallel_for_parts(members_.size(), kSitesAtOnce, [&](std::size_t begin, std::size_t end) {
    for (auto& [sighting, place] : std::span(members_).subspan(begin, end - begin)) {
      sighting.is_of_issue_time = true;
      if (is_missing(sighting.reflectance) || previous.empty()) continue;
      sighting.previous_cloud_index = run.cloud_index_in(previous, previous_time, places_[*place]);
    }
  });
}

void RegionForecast::complete(nowcast::Run* run, int watched_steps,
                              const std::function<void(int)>& at_step) {
  if (run == nullptr) return;
  for (int step = 0;; ++step) {
    const std::size_t count =
        std::ranges::lower_bound(steps_, static_cast<std::size_t>(step), std::greater()) -
        steps_.begin();
    if (count == 0 && step > watched_steps) return;
    if (step > 0) run->advance();
    const std::span skies = skies_.emplace_back(count);
    parallel_for_parts(count, kSitesAtOnce, [&](std::size_t begin, std::size_t end) {
      run->skies(std::span(places_).subspan(begin, end - begin), skies.subspan(begin, end - begin));
    });
    if (step > 0 && step <= watched_steps) at_step(step);
  }
}

void RegionForecast::write_messages(const Member& member, Time now,
                                    std::span<bus::Message, 2> messages) const {
  const config::Site& site = *member.sighting.site;
  std::vector<nowcast::Sky> skies(steps_of(site), issue_.climate);
  for (std::size_t step = 0; member.place && step < skies.size(); ++step) {
    skies[step] = skies_[step][*member.place];
  }
  thread_local v1::Clouds clouds;  // Kept for its room.
  write_clouds(issue_, member.sighting, skies, clouds);
  messages[0] = {topics::kClouds, site.id, clouds.SerializeAsString()};
  messages[1] = service::to_message(
      reflectance_of(issue_, member.sighting, skies, clouds, config_.quantiles, now));
}

void RegionForecast::publish(service::Context& context) const {
  // In the order of the places, whose skies lie side by side.
  std::vector<std::size_t> order(places_.size());
  for (std::size_t i = 0; i < members_.size(); ++i) {
    (members_[i].place ? order[*members_[i].place] : order.emplace_back()) = i;
  }
  std::vector<bus::Message> messages(2 * members_.size());
  parallel_for_parts(order.size(), kSitesAtOnce, [&](std::size_t begin, std::size_t end) {
    for (const std::size_t i : std::span(order).subspan(begin, end - begin)) {
      write_messages(members_[i], context.now(), std::span(messages).subspan(2 * i).first<2>());
    }
  });
  for (bus::Message& message : messages) context.publish(std::move(message));
}

void RegionForecast::publish(service::Context& context, const config::Site& site) const {
  const auto own = std::ranges::lower_bound(
      members_, &site, {}, [](const Member& member) { return member.sighting.site; });
  std::array<bus::Message, 2> messages;
  write_messages(*own, context.now(), messages);
  for (bus::Message& message : messages) context.publish(std::move(message));
}

}  // namespace pampero::imagecast_service
