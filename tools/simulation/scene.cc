#include "tools/simulation/scene.h"

#include <numbers>

#include "core/prediction.h"
#include "sun/position.h"

namespace pampero::simulation {
namespace {

constexpr double kKmPerDegree = 111.2;

struct CloudLayer {
  double km_per_unit;
  double weight;        ///< The squares sum to one.
  double period_hours;  ///< After a quarter of it, the pattern is a new one.
};
constexpr std::array<CloudLayer, 3> kCloudLayers{{{0.7, 0.45, 7}, {6.1, 0.8, 37}, {43, 0.4, 211}}};

float cover_threshold(double cover) {
  constexpr float kBeyondAnyTexture = 20;
  if (cover <= 0) return kBeyondAnyTexture;
  if (cover >= 1) return -kBeyondAnyTexture;
  return static_cast<float>(normal_quantile(1 - cover));
}

}  // namespace

Scene::Sky::Sky(const Scene& scene, Time time) : scene_(&scene) {
  const double hours = to_hours(time.time_since_epoch());
  drift_ = {scene.options_.east_kmh * hours, scene.options_.north_kmh * hours};
  for (std::size_t i = 0; i < layers_.size(); ++i) {
    const CloudLayer& layer = kCloudLayers[i];
    const double turn = 2 * std::numbers::pi * hours / layer.period_hours / scene.options_.lifetime;
    layers_[i] = {1 / layer.km_per_unit, std::complex<float>(std::polar(layer.weight, turn))};
  }
}

float Scene::Sky::broad(Spot spot) const {
  return layer(1, spot) + layer(2, spot) - scene_->threshold_;
}

Scene::Scene(const SceneOptions& options)
    : options_(options), texture_(options.seed), threshold_(cover_threshold(options.cover)) {}

Spot Scene::spot(const Location& place) const {
  const Location& centre = options_.centre;
  return {std::remainder(place.longitude - centre.longitude, 360) * kKmPerDegree *
              std::cos(radians(centre.latitude)),
          (place.latitude - centre.latitude) * kKmPerDegree};
}

Spot Scene::cloud_spot(const Location& place, double east, double north, double up) const {
  const double reach = options_.cloud_height_km / std::max(up, 0.2);
  const Spot ground = spot(place);
  const Spot aloft{ground.east + reach * east, ground.north + reach * north};
  // A fixed bend in the map makes the flow curve without ever shearing the cloud apart.
  constexpr double kBendKm = 25;
  constexpr double kWaveKm = 250;
  return {aloft.east + kBendKm * std::sin(aloft.north / kWaveKm),
          aloft.north + kBendKm * std::sin(aloft.east / kWaveKm)};
}

double Scene::ground_tone(const Location& place) const {
  const Spot ground = spot(place);
  return 1 + 0.06 * texture_.at(ground.north / 3, ground.east / 3).real();
}

double Scene::clear_sky_index(const Location& place, Time time, bool broad_only) const {
  const sun::Position sun = sun::position(time, place);
  const Spot shade = cloud_spot(place, sun.east, sun.north, sun.cos_zenith);
  const Sky sky(*this, time);
  const double cloud =
      broad_only ? std::clamp(0.2 + 0.45 * sky.broad(shade), 0.0, 1.0) : sky.cloud(shade);
  return 1 - 0.92 * cloud;
}

}  // namespace pampero::simulation
