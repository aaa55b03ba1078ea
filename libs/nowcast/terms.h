#pragma once

#include <array>

#include "core/time.h"

/// The terms that `auto` weighs, and the weights that it starts from. Band k is the difference
/// between levels k and k + 1 of a pyramid: the detail about 2^k pixels across.
namespace pampero::nowcast {

inline constexpr int kBands = 8;
inline constexpr int kGrowthBands = 6;  ///< From band 1.
inline constexpr int kFineBands = 6;    ///< From band 0.

/// Where each group of terms starts.
enum Term {
  kMoved = 0,  ///< The bands where the cloud comes from, and last the rest's difference from here.
  kStill = kMoved + kBands + 1,                   ///< The bands at the pixel itself.
  kSourceGrowth = kStill + kBands,                ///< The bands of the growth at the source.
  kPathGrowth = kSourceGrowth + kGrowthBands,     ///< The same on the way.
  kCalmMoved = kPathGrowth + kGrowthBands,        ///< Fine moved bands, where little changes.
  kCalmStill = kCalmMoved + kFineBands,           ///< Fine bands at the pixel, likewise.
  kRestlessMoved = kCalmStill + kFineBands,       ///< Fine moved bands times the cloud's unrest.
  kRestlessGrowth = kRestlessMoved + kFineBands,  ///< Growth times its unrest.
  kBrokenMoved = kRestlessGrowth + kGrowthBands,  ///< Fine moved bands times its texture.
  kBrightMoved = kBrokenMoved + kFineBands,       ///< Fine moved bands times its brightness.
  kLevel = kBrightMoved + kFineBands,  ///< Unrest, texture, brightness and a constant, alone.
  kTermCount = kLevel + 6,
};

using TermWeights = std::array<float, kTermCount>;

/// A lead in the unit of the default constants.
[[nodiscard]] constexpr double in_tens_of_minutes(Duration lead) { return to_minutes(lead) / 10; }

/// What the clouds of one day have in common at all leads.
struct Habits {
  double pace = 1;    ///< All happens this many times sooner than by default.
  double growth = 1;  ///< Growth goes on this many times as strongly.
  /// The share of the detail that stays where it is: the ground, and cloud that the terrain holds.
  double standing = 0.05;
};

/// Small clouds die sooner than large ones: at a pace of 1, detail s km across keeps the share
///   exp(-(lead / (27 min × s^0.6))^1.3)
/// of its contrast. Growth goes on for about 40 minutes, chiefly in detail some 25 km across.
[[nodiscard]] TermWeights weights_of(const Habits& habits, Duration lead, double pixel_km);

/// How firmly each weight is held to its default, against sums in which one scan counts 1. A scan
/// holds fewer independent cases of a broad feature or a long lead, so those are held harder. The
/// first few `scans` all show the same weather, so the hold eases as they grow.
[[nodiscard]] TermWeights stiffness(Duration lead, double scans);

}  // namespace pampero::nowcast
