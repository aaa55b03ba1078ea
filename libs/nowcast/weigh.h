#pragma once

#include <array>
#include <cstddef>

#include "nowcast/terms.h"

/// The forecast of `auto` for many pixels at one lead, with one pixel in each lane of the widest
/// vectors that the processor has.
namespace pampero::nowcast {

/// The reflectance of the thickest cloud.
inline constexpr float kThickestCloud = 1.3F;

/// The channels of the statistics, each in reflectance.
enum Statistic {
  kUnrest,    ///< The size of the growth: what motion could not explain.
  kActivity,  ///< The size of the change at a fixed place.
  kTexture,
};

/// An image of floats, at least two columns wide, that lies over the scan.
struct Layer {
  const float* values = nullptr;
  int stride = 0;  ///< In floats.
  int columns = 0;
  int rows = 0;
  float scale = 1;  ///< Its pixels for each of the scan's.
};

/// A scan at every scale, as in scales.h.
struct Layers {
  std::array<Layer, kBands + 1> reflectance;
  std::array<Layer, kGrowthBands + 1> growth;
  std::array<Layer, kGrowthBands + 1> statistics;
  Layer known;  ///< The share of the pixels that are known. Without values, all are.
};

/// What the expected error gains from each of its causes.
struct SpreadGains {
  float floor = 0;
  float unrest = 0;
  float texture = 0;
  float cloud = 0;
  float contrast = 0;  ///< Of the broad detail at both ends of the path.
  float unseen = 0;
};

/// What depends on the lead alone.
struct LeadPlan {
  float minutes = 0;
  int path_steps = 0;
  float look_minutes = 0;  ///< How far upwind each step of the path reads the velocity.
  Layer velocity;
  float activity_level = 0;  ///< The levels of the statistics that bear on this lead.
  float unrest_level = 0;
  TermWeights defaults{};
  TermWeights corrections{};
  /// As in Weighting.
  float blend_share = 0;
  float blend_moved = 0;
  float blend_smoothed = 0;
  SpreadGains spread;
};

/// Some pixels, and their forecasts. The first two arrays are the caller's to fill, to their ends.
struct alignas(64) PixelBlock {
  static constexpr std::size_t kSize = 16;
  using Values = std::array<float, kSize>;

  Values column;
  Values row;
  Values mean;
  Values base;      ///< The mean by the default weights.
  Values weighed;   ///< By the corrected ones.
  Values blend;     ///< By the published blend.
  Values spread;    ///< The mean absolute error to be expected.
  Values changing;  ///< 0 where the pixel stays as it is, and 1 where it is all forecast.
  Values unseen;    ///< The share of the cloud's source that is not known.
  std::array<Values, kTermCount> terms;
};

void weigh(const Layers& layers, const LeadPlan& plan, PixelBlock& block);

}  // namespace pampero::nowcast
