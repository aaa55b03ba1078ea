#include "nowcast/weigh.h"

// Highway compiles this file once for each instruction set. The narrow ones add nothing here.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nowcast/weigh.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace pampero::nowcast::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, PixelBlock::kSize>;
using Floats = hn::Vec<Tag>;
constexpr std::size_t kLanes = hn::MaxLanes(Tag());

HWY_INLINE Floats all(float value) { return hn::Set(Tag(), value); }
HWY_INLINE Floats between(Floats from, Floats to, Floats share) {
  return hn::MulAdd(to - from, share, from);
}

struct Points {
  Floats x;
  Floats y;
};

/// The pixel up and to the left of each point, and how far on the point is.
struct Corners {
  alignas(64) std::array<std::int32_t, kLanes> upper;
  alignas(64) std::array<std::int32_t, kLanes> lower;
  Floats across;
  Floats down;
};

HWY_INLINE void find_corners(const Layer& layer, int channels, Points at, Corners& corners) {
  const hn::RebindToSigned<Tag> whole;
  // Written so that NaN, too, lands inside the image.
  const auto within = [&](Floats value, int size) HWY_ATTR {
    const Floats scaled = value * all(layer.scale);
    return hn::IfThenElseZero(scaled > all(0), hn::Min(scaled, all(size - 1)));
  };
  const Floats x = within(at.x, layer.columns);
  const Floats y = within(at.y, layer.rows);
  const auto left = hn::Min(hn::ConvertTo(whole, x), hn::Set(whole, layer.columns - 2));
  const auto top = hn::ConvertTo(whole, y);
  const auto bottom = hn::Min(top + hn::Set(whole, 1), hn::Set(whole, layer.rows - 1));
  const auto offset = left * hn::Set(whole, channels);
  hn::Store(top * hn::Set(whole, layer.stride) + offset, whole, corners.upper.data());
  hn::Store(bottom * hn::Set(whole, layer.stride) + offset, whole, corners.lower.data());
  corners.across = x - hn::ConvertTo(Tag(), left);
  corners.down = y - hn::ConvertTo(Tag(), top);
}

/// `Count` floats from each of the places. Plain loads beat the gather instructions, since one
/// load takes a pixel with its neighbour.
template <std::size_t Count>
HWY_INLINE std::array<Floats, Count> fetch(const float* values,
                                           const std::array<std::int32_t, kLanes>& places) {
  alignas(64) std::array<float, Count * kLanes> packed;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    std::memcpy(&packed[Count * lane], values + places[lane], Count * sizeof(float));
  }
  std::array<Floats, Count> out;
  if constexpr (Count == 2) hn::LoadInterleaved2(Tag(), packed.data(), out[0], out[1]);
  if constexpr (Count == 3) hn::LoadInterleaved3(Tag(), packed.data(), out[0], out[1], out[2]);
  if constexpr (Count == 4) {
    hn::LoadInterleaved4(Tag(), packed.data(), out[0], out[1], out[2], out[3]);
  }
  return out;
}

/// As motion::sample.
template <std::size_t Channels>
HWY_INLINE std::array<Floats, Channels> sample(const Layer& layer, Points at) {
  Corners corners;
  find_corners(layer, Channels, at, corners);
  const auto along_row = [&](const auto& places) HWY_ATTR {
    std::array<Floats, Channels> row;
    if constexpr (Channels <= 2) {
      const auto pair = fetch<2 * Channels>(layer.values, places);
      for (std::size_t i = 0; i < Channels; ++i) {
        row[i] = between(pair[i], pair[Channels + i], corners.across);
      }
    } else {
      const auto left = fetch<Channels>(layer.values, places);
      const auto right = fetch<Channels>(layer.values + Channels, places);
      for (std::size_t i = 0; i < Channels; ++i)
        row[i] = between(left[i], right[i], corners.across);
    }
    return row;
  };
  std::array<Floats, Channels> result = along_row(corners.upper);
  const auto below = along_row(corners.lower);
  for (std::size_t i = 0; i < Channels; ++i) result[i] = between(result[i], below[i], corners.down);
  return result;
}

using Terms = std::array<Floats, kTermCount>;
using Statistics = std::array<Floats, 3>;

template <std::size_t Levels>
HWY_INLINE std::array<Floats, Levels> read_levels(const std::array<Layer, Levels>& pyramid,
                                                  Points at) {
  std::array<Floats, Levels> levels;
  HWY_UNROLL(1)
  for (std::size_t i = 0; i < Levels; ++i) levels[i] = sample<1>(pyramid[i], at)[0];
  return levels;
}

HWY_NOINLINE Statistics read_statistics(const Layers& layers, float level, const Points& at) {
  const float within = std::clamp(level, 0.0F, kGrowthBands - 0.001F);
  const int lower = static_cast<int>(within);
  Statistics result = sample<3>(layers.statistics[lower], at);
  const Statistics coarser = sample<3>(layers.statistics[lower + 1], at);
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = between(result[i], coarser[i], all(within - static_cast<float>(lower)));
  }
  return result;
}

HWY_INLINE Floats distance_outside(const Layer& scan, Points at) {
  return hn::Max(hn::Max(hn::Max(all(0), hn::Neg(at.x)), hn::Neg(at.y)),
                 hn::Max(at.x + all(1) - all(scan.columns), at.y + all(1) - all(scan.rows)));
}

/// Beyond the edge, nothing is known of detail that is smaller than the distance to it.
template <std::size_t Levels>
HWY_INLINE void write_bands(const std::array<Floats, Levels>& levels, Floats outside,
                            Floats* bands) {
  for (std::size_t band = 0; band + 1 < Levels; ++band) {
    bands[band] = (levels[band] - levels[band + 1]) / (all(1) + outside * all(0.5F / (1 << band)));
  }
}

HWY_INLINE Points trace_back(const LeadPlan& plan, Points at) {
  const Floats minutes = all(plan.minutes / static_cast<float>(plan.path_steps));
  const Floats look = all(plan.look_minutes);
  for (int i = 0; i < plan.path_steps; ++i) {
    const auto here = sample<2>(plan.velocity, at);
    const auto upwind = sample<2>(plan.velocity, {at.x - here[0] * look, at.y - here[1] * look});
    at = {at.x - upwind[0] * minutes, at.y - upwind[1] * minutes};
  }
  return at;
}

HWY_INLINE Floats share_unseen(const Layers& layers, Points at) {
  const Layer& scan = layers.reflectance[0];
  const auto inside = hn::And(hn::And(at.x > all(-0.5F), at.x < all(scan.columns - 0.5F)),
                              hn::And(at.y > all(-0.5F), at.y < all(scan.rows - 0.5F)));
  const Floats known = layers.known.values != nullptr ? sample<1>(layers.known, at)[0] : all(1);
  return all(1) - hn::IfThenElseZero(inside, known);
}

/// The terms that are products of others, which have no weight until one is learned.
HWY_INLINE void add_products(Floats changing, const Statistics& upwind, Floats base, Terms& terms) {
  const Floats unrest = upwind[kUnrest];
  const Floats texture = upwind[kTexture];
  const Floats restless = changing * (unrest / (unrest + all(0.015F)) - all(0.5F));
  const Floats broken = changing * (texture / (texture + all(0.03F)) - all(0.5F));
  const Floats bright = changing * (base - all(0.4F));
  const Floats calm = all(1) - changing;
  for (int band = 0; band < kFineBands; ++band) {
    const Floats moved = terms[kMoved + band];
    terms[kCalmMoved + band] = calm * (moved - terms[kStill + band]);
    terms[kCalmStill + band] = changing * calm * terms[kStill + band];
    terms[kRestlessMoved + band] = restless * moved;
    terms[kBrokenMoved + band] = broken * moved;
    terms[kBrightMoved + band] = all(2) * bright * moved;
  }
  for (int band = 0; band < kGrowthBands; ++band) {
    terms[kRestlessGrowth + band] = restless * terms[kSourceGrowth + band];
  }
  terms[kLevel] = changing * unrest;
  terms[kLevel + 1] = changing * texture;
  terms[kLevel + 2] = all(3) * bright * texture;
  terms[kLevel + 3] = bright * bright;
  terms[kLevel + 4] = all(0.3F) * bright;
  terms[kLevel + 5] = all(0.1F) * changing;
}

HWY_INLINE Floats add_weighted(Floats sum, const Terms& terms, const TermWeights& weights,
                               int count) {
  for (int i = 0; i < count; ++i) sum = hn::MulAdd(terms[i], all(weights[i]), sum);
  return sum;
}

HWY_INLINE void weigh_lanes(const Layers& layers, const LeadPlan& plan, PixelBlock& block,
                            std::size_t first) {
  // A change of this much in 10 minutes is as likely cloud as not.
  constexpr float kCalm = 0.012F;
  const Layer& scan = layers.reflectance[0];
  const Points here{hn::Load(Tag(), &block.column[first]), hn::Load(Tag(), &block.row[first])};
  const Points source = trace_back(plan, here);
  const Points on_the_way{between(here.x, source.x, all(0.4F)),
                          between(here.y, source.y, all(0.4F))};
  const auto still = read_levels(layers.reflectance, here);
  const auto moved = read_levels(layers.reflectance, source);
  const Floats present = still.front();
  const Floats regional = still.back();

  Terms terms;
  const Floats outside = distance_outside(scan, source);
  write_bands(still, distance_outside(scan, here), &terms[kStill]);
  write_bands(moved, outside, &terms[kMoved]);
  terms[kMoved + kBands] = moved.back() - regional;
  write_bands(read_levels(layers.growth, source), outside, &terms[kSourceGrowth]);
  write_bands(read_levels(layers.growth, on_the_way), distance_outside(scan, on_the_way),
              &terms[kPathGrowth]);

  const Floats activity = hn::Max(read_statistics(layers, plan.activity_level, here)[kActivity],
                                  read_statistics(layers, plan.activity_level, source)[kActivity]);
  // A sheet of cloud has no activity inside it, yet it arrives all the same.
  const Floats arriving = hn::Max(hn::Abs(moved[3] - still[3]) - all(0.15F), all(0)) * all(0.25F);
  const Floats evidence = activity * activity + arriving * arriving;
  const Floats changing = evidence / (evidence + all(kCalm * kCalm));
  const Floats base =
      between(present, add_weighted(regional, terms, plan.defaults, kCalmMoved), changing);

  const Statistics upwind = read_statistics(layers, plan.unrest_level, source);
  add_products(changing, upwind, base, terms);
  for (int i = 0; i < kCalmMoved; ++i) terms[i] = terms[i] * changing;
  const Floats mean = hn::Clamp(add_weighted(base, terms, plan.corrections, kTermCount), all(0),
                                hn::Max(present, all(1.3F)));

  const Floats unseen = share_unseen(layers, source);
  const auto& gain = plan.spread;
  const Floats spread = all(gain[0]) + all(gain[1]) * upwind[kUnrest] +
                        all(gain[2]) * upwind[kTexture] + all(gain[3]) * changing +
                        all(0.08F) * hn::Abs(mean - present);

  const auto put = [first](Floats value, PixelBlock::Values& values)
                       HWY_ATTR { hn::Store(value, Tag(), &values[first]); };
  put(mean, block.mean);
  put(base, block.base);
  put(hn::Max(spread, all(gain[4]) * unseen), block.spread);
  put(changing, block.changing);
  put(unseen, block.unseen);
  for (int i = 0; i < kTermCount; ++i) put(terms[i], block.terms[i]);
}

void weigh_block(const Layers& layers, const LeadPlan& plan, PixelBlock& block) {
  for (std::size_t first = 0; first < PixelBlock::kSize; first += kLanes) {
    weigh_lanes(layers, plan, block, first);
  }
}

}  // namespace pampero::nowcast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pampero::nowcast {

HWY_EXPORT(weigh_block);

void weigh(const Layers& layers, const LeadPlan& plan, PixelBlock& block) {
  HWY_DYNAMIC_DISPATCH(weigh_block)(layers, plan, block);
}

}  // namespace pampero::nowcast
#endif
