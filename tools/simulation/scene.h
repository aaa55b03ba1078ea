#pragma once

#include <algorithm>
#include <array>

#include "core/location.h"
#include "core/time.h"
#include "tools/simulation/texture.h"

namespace pampero::simulation {

struct SceneOptions {
  std::uint64_t seed = 5;
  Location centre{-32.0, -57.5};
  /// The share of the sky with cloud, on average: 0 is cloudless and 1 overcast.
  double cover = 0.5;
  /// The cloud's mean velocity. It varies from place to place by about a tenth.
  double east_kmh = 45;
  double north_kmh = 15;
  double cloud_height_km = 3;
  double lifetime = 1;  ///< How many times longer than usual a cloud keeps its shape.
};

/// A position on the scene's own map, in km from its centre.
struct Spot {
  double east = 0;
  double north = 0;
};

/// Simulated weather: a function of place and time alone, so that any two runs with the same
/// options agree wherever they overlap.
class Scene {
 public:
  /// The cloud at one instant. Three layers of texture, from cumulus to weather systems, drift
  /// with the wind while each turns into another pattern, the smallest the fastest.
  class Sky {
   public:
    Sky(const Scene& scene, Time time);

    /// From 0 (clear) to 1 (the thickest).
    [[nodiscard]] float cloud(Spot spot) const { return cloud(spot, broad(spot)); }

    /// The same in two parts, for images: `broad` is smooth enough to interpolate over a few km.
    [[nodiscard]] float broad(Spot spot) const;
    [[nodiscard]] float cloud(Spot spot, float broad) const {
      const float depth = std::max(0.0F, broad + layer(0, spot));
      return depth / (depth + 0.8F * (1 - std::min(depth, 2.5F) / 2.5F));
    }

   private:
    struct Layer {
      double per_km;
      std::complex<float> phase;  ///< Its length is the layer's weight.
    };

    [[nodiscard]] float layer(int index, Spot spot) const {
      const auto& [per_km, phase] = layers_[index];
      const auto value = scene_->texture_.at((spot.east - drift_.east) * per_km,
                                             (spot.north - drift_.north) * per_km);
      return value.real() * phase.real() + value.imag() * phase.imag();
    }

    const Scene* scene_;
    Spot drift_;
    std::array<Layer, 3> layers_{};
  };

  explicit Scene(const SceneOptions& options);

  [[nodiscard]] const SceneOptions& options() const { return options_; }
  [[nodiscard]] const Texture& texture() const { return texture_; }

  /// Where the line from a place in the given direction meets the cloud. The direction is given by
  /// the eastward, northward and upward parts of a unit vector.
  [[nodiscard]] Spot cloud_spot(const Location& place, double east, double north, double up) const;

  /// How much brighter than usual the ground is: 1 ± 0.06.
  [[nodiscard]] double ground_tone(const Location& place) const;

  /// GHI over that of a clear sky, from the cloud between a place and the sun. With `broad_only`,
  /// as a weather model would have it, without the small cloud.
  [[nodiscard]] double clear_sky_index(const Location& place, Time time,
                                       bool broad_only = false) const;

 private:
  [[nodiscard]] Spot spot(const Location& place) const;

  SceneOptions options_;
  Texture texture_;
  float threshold_;
};

}  // namespace pampero::simulation
