#include "nowcast/terms.h"

#include <algorithm>
#include <cmath>

namespace pampero::nowcast {

TermWeights weights_of(const Habits& habits, Duration lead, double pixel_km) {
  constexpr double kLifetime = 2.7;
  constexpr double kGrowthLifetime = 4;
  constexpr double kGrowthGain = 1.4;
  constexpr double kGrowthOctave = 4.6;
  constexpr double kGrowthOctaves = 2.1;
  constexpr double kGrowthOnTheWay = 0.45;

  const double age = in_tens_of_minutes(lead) * habits.pace;
  const double grown = habits.growth * kGrowthGain * kGrowthLifetime *
                       -std::expm1(-age / kGrowthLifetime) / habits.pace;
  TermWeights weights{};
  for (int band = 0; band <= kBands; ++band) {
    const double octave = band + std::log2(pixel_km);
    const double kept = std::exp(-std::pow(age / (kLifetime * std::exp2(0.6 * octave)), 1.3));
    weights[kMoved + band] = kept;
    if (band < kBands) weights[kStill + band] = habits.standing * (1 - kept);
    if (band < 1 || band > kGrowthBands) continue;
    const double growth =
        grown * kept * std::exp(-std::pow((octave - kGrowthOctave) / kGrowthOctaves, 2));
    weights[kSourceGrowth + band - 1] = growth * (1 - kGrowthOnTheWay);
    weights[kPathGrowth + band - 1] = growth * kGrowthOnTheWay;
  }
  return weights;
}

TermWeights stiffness(Duration lead, double scans) {
  constexpr double kScansOfOneWeather = 30;
  const double base = 2e-5 * std::pow(std::max(in_tens_of_minutes(lead), 1.0), 2.5) /
                      (1 + scans / kScansOfOneWeather);
  TermWeights firmness{};
  const auto hold = [&](Term first, int count, int first_band) {
    for (int i = 0; i < count; ++i) firmness[first + i] = base * std::pow(4, first_band + i - 2);
  };
  hold(kMoved, kBands + 1, 0);
  hold(kStill, kBands, 0);
  for (const Term term : {kSourceGrowth, kPathGrowth, kRestlessGrowth}) hold(term, kGrowthBands, 1);
  for (const Term term : {kCalmMoved, kCalmStill, kRestlessMoved, kBrokenMoved, kBrightMoved}) {
    hold(term, kFineBands, 0);
  }
  hold(kLevel, kTermCount - kLevel, 4);
  return firmness;
}

}  // namespace pampero::nowcast
