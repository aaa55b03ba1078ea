#include "services/imagecast/ground_history.h"

#include "image_state/rasters.h"
#include "nowcast/ground.h"
#include "nowcast/ground_fit.h"
#include "service/codec.h"

namespace pampero::imagecast_service {
namespace {

constexpr std::uint32_t kHistoryFormat = 1;
constexpr Duration kDay = std::chrono::days{1};
constexpr Duration kHour = std::chrono::hours{1};

/// The blob must outlive the result, which is not to be changed.
cv::Mat counts_in(const store::Blob& blob, const imagery::Grid& grid) {
  return {grid.rows, grid.columns, CV_16U, const_cast<char*>(blob.bytes().data())};
}

}  // namespace

GroundHistory::GroundHistory(store::Transaction& store, const config::Region& region,
                             image_state::GroundModels& models)
    : store_(store),
      region_(region),
      models_(models),
      key_(store::key({"ground-history", region.id})),
      state_(service::load<v1::GroundHistory>(store, key_).value_or(v1::GroundHistory{})) {
  if (state_.format_version() != kHistoryFormat) state_.Clear();
}

Duration GroundHistory::span() const {
  return service::from_proto(state_.last_slot()) - service::from_proto(state_.first_slot());
}

std::string GroundHistory::hour_key(int hour) const {
  return store::key({"ground-history", region_.id, std::to_string(hour)});
}

std::optional<store::Blob> GroundHistory::load_hour(int hour, const imagery::Grid& grid) const {
  auto blob = store_.get(hour_key(hour));
  if (blob && std::ssize(blob->bytes()) != 2 * grid.whole().area()) blob.reset();
  return blob;
}

void GroundHistory::restart(const v1::Frame& frame, const imagery::Grid& grid) {
  for (const auto& hour : state_.hours()) store_.erase(hour_key(hour.hour()));
  state_.Clear();
  state_.set_format_version(kHistoryFormat);
  *state_.mutable_grid() = image_state::to_proto(grid);
  state_.set_band(frame.band());
  *state_.mutable_first_slot() = frame.slot();
  // A model that is already there must not give way to one of a day's history.
  if (!models_.find(store_, region_.id, grid, frame.band()).version.empty()) {
    state_.set_fitted_hours(to_hours(region_.history) / 2);
  }
}

void GroundHistory::add(const v1::Frame& frame, const nowcast::Scene& scene,
                        const cv::Mat& previous) {
  if (region_.history <= Duration{0}) return;
  const imagery::Grid grid = nowcast::ground_grid(scene.grid());
  const Time slot = service::from_proto(frame.slot());
  const Duration age = slot - service::from_proto(state_.first_slot());
  const bool same = state_.has_grid() && image_state::from_proto(state_.grid()) == grid &&
                    state_.band() == frame.band() && age >= Duration{0};
  const bool ended = age >= std::max(region_.history, kDay);
  if (same && (ended || to_hours(age) >= std::max(24.0, 2 * state_.fitted_hours()))) {
    fit(slot);
    state_.set_fitted_hours(to_hours(age));
  }
  if (!same || ended) restart(frame, grid);

  const int of_day = static_cast<int>(hour_of_day(scene.time()));
  const auto second = static_cast<int>((scene.time() - floor_to(scene.time(), kHour)).count());
  auto& hours = *state_.mutable_hours();
  const auto found = std::ranges::find(hours, of_day, &v1::GroundHistory::Hour::hour);
  const bool is_new = found == hours.end();
  v1::GroundHistory::Hour& hour = is_new ? *hours.Add() : *found;
  hour.set_hour(of_day);
  hour.set_first_second(is_new ? second : std::min(second, hour.first_second()));
  hour.set_last_second(std::max(second, hour.last_second()));
  *state_.mutable_last_slot() = frame.slot();

  const auto before = is_new ? std::nullopt : load_hour(of_day, grid);
  const auto counts = std::make_shared<const cv::Mat>(
      nowcast::darken(before ? counts_in(*before, grid) : cv::Mat(), scene, previous));
  store_.put(hour_key(of_day), {counts, {counts->ptr<char>(), 2 * counts->total()}},
             region_.history + 2 * kDay);
  service::save(store_, key_, state_);
}

double GroundHistory::fit(Time until) {
  if (state_.hours_size() < 3) return 0;
  const imagery::Grid grid = image_state::from_proto(state_.grid());
  const Time middle_day = floor_to(service::from_proto(state_.first_slot()) + span() / 2, kDay);
  std::vector<store::Blob> blobs;
  std::vector<nowcast::DarkestImage> images;
  for (const auto& hour : state_.hours()) {
    const auto blob = load_hour(hour.hour(), grid);
    if (!blob) continue;
    const Duration into_hour{(hour.first_second() + hour.last_second()) / 2};
    images.push_back(
        {counts_in(blobs.emplace_back(*blob), grid), middle_day + hour.hour() * kHour + into_hour});
  }
  const nowcast::GroundFit fitted =
      nowcast::fit_ground(grid, images, std::ceil(to_hours(span()) / 24),
                          models_.find(store_, region_.id, grid, state_.band()).coefficients);
  if (fitted.fitted_share > 0) {
    image_state::GroundModels::save(store_, region_.id, grid, state_.band(), fitted.coefficients,
                                    until);
  }
  return fitted.fitted_share;
}

}  // namespace pampero::imagecast_service
