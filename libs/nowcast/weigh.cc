#include "nowcast/weigh.h"

// Highway compiles this file once for each instruction set.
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

using Whole = hn::RebindToSigned<Tag>;
using Places = hn::Vec<Whole>;

#if HWY_TARGET == HWY_AVX2

// Plain loads beat AVX2's gathers, which are microcode on many processors.
using Offsets = std::array<std::uint32_t, kLanes>;

HWY_INLINE void write_offsets(Places places, Offsets& offsets) {
  const hn::RebindToUnsigned<Tag> whole;
  hn::StoreU(hn::BitCast(whole, places), whole, offsets.data());
  // Or the compiler picks them out of the vector one by one, which is slower than loading them.
  asm("" : "+m"(offsets));
}

/// The floats at the offsets, and those after them.
HWY_INLINE std::array<Floats, 2> gather_pairs(const float* values, const Offsets& at) {
  const hn::Repartition<double, Tag> pairs;
  const auto pair = [&](int lane) HWY_ATTR {
    double both = 0;
    std::memcpy(&both, values + at[lane], sizeof both);
    return hn::Set(pairs, both);
  };
  const auto four = [&](int lane) HWY_ATTR {
    return hn::BitCast(Tag(),
                       hn::ConcatUpperLower(pairs, hn::OddEven(pair(lane + 3), pair(lane + 2)),
                                            hn::OddEven(pair(lane + 1), pair(lane))));
  };
  const Floats lower = four(0);
  const Floats upper = four(4);
  return {hn::ConcatEven(Tag(), upper, lower), hn::ConcatOdd(Tag(), upper, lower)};
}

HWY_INLINE std::array<Floats, 4> gather_fours(const float* values, const Offsets& at) {
  const hn::Half<Tag> half;
  const auto two = [&](int lane) HWY_ATTR {
    return hn::Combine(Tag(), hn::LoadU(half, values + at[lane + 4]),
                       hn::LoadU(half, values + at[lane]));
  };
  const auto zip = [](Floats one, Floats other) HWY_ATTR {
    return std::array{hn::InterleaveLower(Tag(), one, other),
                      hn::InterleaveUpper(Tag(), one, other)};
  };
  const auto even = zip(two(0), two(2));
  const auto odd = zip(two(1), two(3));
  const auto first = zip(even[0], odd[0]);
  const auto last = zip(even[1], odd[1]);
  return {first[0], first[1], last[0], last[1]};
}

#else

using Offsets = Places;

HWY_INLINE void write_offsets(Places places, Offsets& offsets) { offsets = places; }

HWY_INLINE std::array<Floats, 2> gather_pairs(const float* values, Places places) {
#if HWY_TARGET == HWY_AVX3
  // One load takes both, which halves the cost.
  const hn::Repartition<std::int64_t, Tag> pairs;
  const hn::Half<Whole> half;
  const auto gather = [&](auto some) HWY_ATTR {
    const auto bytes = hn::ShiftLeft<2>(hn::PromoteTo(pairs, some));
    return hn::BitCast(
        Tag(), hn::GatherOffset(pairs, reinterpret_cast<const std::int64_t*>(values), bytes));
  };
  const Floats lower = gather(hn::LowerHalf(half, places));
  const Floats upper = gather(hn::UpperHalf(half, places));
  return {hn::ConcatEven(Tag(), upper, lower), hn::ConcatOdd(Tag(), upper, lower)};
#else
  return {hn::GatherIndex(Tag(), values, places), hn::GatherIndex(Tag(), values + 1, places)};
#endif
}

HWY_INLINE std::array<Floats, 4> gather_fours(const float* values, Places places) {
  const auto first = gather_pairs(values, places);
  const auto last = gather_pairs(values + 2, places);
  return {first[0], first[1], last[0], last[1]};
}

#endif

/// The upper left of the four pixels around each point, and how far it lies towards the others.
struct Cells {
  Offsets offsets;
  Floats across;
  Floats down;
};

template <int Channels>
HWY_INLINE void locate(const Layer& layer, Points at, Cells& cells) {
  // Written so that NaN, too, lands inside the image.
  const auto within = [&](Floats value, int size) HWY_ATTR {
    const Floats scaled = value * all(layer.scale);
    return hn::IfThenElseZero(scaled > all(0), hn::Min(scaled, all(size - 1)));
  };
  const Floats x = within(at.x, layer.columns);
  const Floats y = within(at.y, layer.rows);
  const Places left = hn::Min(hn::ConvertTo(Whole(), x), hn::Set(Whole(), layer.columns - 2));
  const Places top =
      hn::Min(hn::ConvertTo(Whole(), y), hn::Set(Whole(), std::max(layer.rows - 2, 0)));
  write_offsets(top * hn::Set(Whole(), layer.stride) + left * hn::Set(Whole(), Channels),
                cells.offsets);
  cells.across = x - hn::ConvertTo(Tag(), left);
  cells.down = y - hn::ConvertTo(Tag(), top);
}

/// `Count` channels from the `first`, of the layer's `Channels`.
template <int Channels, int Count = Channels>
HWY_INLINE std::array<Floats, Count> read(const Layer& layer, const Cells& cells, int first = 0) {
  const Offsets& offsets = cells.offsets;
  const Floats across = cells.across;
  const auto along = [&](const float* values) HWY_ATTR -> std::array<Floats, Count> {
    if constexpr (Channels == 1) {
      const auto pair = gather_pairs(values, offsets);
      return {between(pair[0], pair[1], across)};
    } else {
      const auto four = gather_fours(values, offsets);
      const Floats own = between(four[0], four[Channels], across);
      if constexpr (Count == 1) {
        return {own};
      } else if constexpr (Channels == 2) {
        return {own, between(four[1], four[3], across)};
      } else {
        const auto rest = gather_pairs(values + 4, offsets);
        return {own, between(four[1], rest[0], across), between(four[2], rest[1], across)};
      }
    }
  };
  std::array<Floats, Count> result = along(layer.values + first);
  const float* next_row = layer.values + first + (layer.rows > 1 ? layer.stride : 0);
  asm("" : "+r"(next_row));  // Or the compiler works out, and spills, sixteen addresses.
  const auto below = along(next_row);
  for (int i = 0; i < Count; ++i) result[i] = between(result[i], below[i], cells.down);
  return result;
}

/// As motion::sample.
template <int Channels, int Count = Channels>
HWY_INLINE std::array<Floats, Count> sample(const Layer& layer, Points at, int first = 0) {
  Cells cells;
  locate<Channels>(layer, at, cells);
  return read<Channels, Count>(layer, cells, first);
}

using Terms = std::array<Floats, kTermCount>;
using Statistics = std::array<Floats, 3>;

template <std::size_t Count>
HWY_INLINE std::array<Floats, Count> read_levels(const std::array<Layer, Count>& pyramid,
                                                 Points at) {
  std::array<Floats, Count> levels;
  // In two rounds, so that no load waits for its address.
  std::array<Cells, Count> cells;
  HWY_UNROLL(1)
  for (std::size_t i = 0; i < Count; ++i) locate<1>(pyramid[i], at, cells[i]);
  HWY_UNROLL(1)
  for (std::size_t i = 0; i < Count; ++i) levels[i] = read<1>(pyramid[i], cells[i])[0];
  return levels;
}

template <int Count>
HWY_INLINE std::array<Floats, Count> read_statistics(const Layers& layers, float level, Points at,
                                                     Statistic first) {
  const float within = std::clamp(level, 0.0F, kGrowthBands - 0.001F);
  const int lower = static_cast<int>(within);
  auto result = sample<3, Count>(layers.statistics[lower], at, first);
  const auto coarser = sample<3, Count>(layers.statistics[lower + 1], at, first);
  for (int i = 0; i < Count; ++i) {
    result[i] = between(result[i], coarser[i], all(within - static_cast<float>(lower)));
  }
  return result;
}

HWY_INLINE Floats distance_outside(const Layer& scan, Points at) {
  return hn::Max(hn::Max(hn::Max(all(0), hn::Neg(at.x)), hn::Neg(at.y)),
                 hn::Max(at.x + all(1) - all(scan.columns), at.y + all(1) - all(scan.rows)));
}

/// Beyond the edge, nothing is known of detail that is smaller than the distance to it.
template <std::size_t Count>
HWY_INLINE void write_bands(const std::array<Floats, Count>& levels, Floats outside,
                            Floats* bands) {
  for (std::size_t band = 0; band + 1 < Count; ++band) {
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
  // Two sums, so that an addition need not wait for the one before.
  Floats other = count % 2 == 1 ? terms[count - 1] * all(weights[count - 1]) : all(0);
  for (int i = 0; i + 1 < count; i += 2) {
    sum = hn::MulAdd(terms[i], all(weights[i]), sum);
    other = hn::MulAdd(terms[i + 1], all(weights[i + 1]), other);
  }
  return sum + other;
}

using Levels = std::array<Floats, kBands + 1>;

/// Along this method's own path, with its 10 × 10 mean a quarter of the way from level 2 to 3.
HWY_INLINE Floats published_blend(const LeadPlan& plan, const Levels& still, const Levels& moved) {
  const Floats smooth_still = between(still[2], still[3], all(0.25F));
  const Floats smooth_moved = between(moved[2], moved[3], all(0.25F));
  return smooth_still + all(plan.blend_moved) * (moved[0] - smooth_still) +
         all(plan.blend_smoothed) * (smooth_moved - smooth_still);
}

HWY_INLINE Floats broad_contrast(const Levels& still, const Levels& moved) {
  Floats squares = all(0);
  for (int band = 3; band < kBands; ++band) {
    const Floats here = still[band] - still[band + 1];
    const Floats source = moved[band] - moved[band + 1];
    squares = squares + here * here + source * source;
  }
  return hn::Sqrt(squares);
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

  const Floats activity =
      hn::Max(read_statistics<1>(layers, plan.activity_level, here, kActivity)[0],
              read_statistics<1>(layers, plan.activity_level, source, kActivity)[0]);
  // A sheet of cloud has no activity inside it, yet it arrives all the same.
  const Floats arriving = hn::Max(hn::Abs(moved[3] - still[3]) - all(0.15F), all(0)) * all(0.25F);
  const Floats evidence = activity * activity + arriving * arriving;
  const Floats changing = evidence / (evidence + all(kCalm * kCalm));
  const Floats base =
      between(present, add_weighted(regional, terms, plan.defaults, kCalmMoved), changing);

  const Statistics upwind = read_statistics<3>(layers, plan.unrest_level, source, kUnrest);
  add_products(changing, upwind, base, terms);
  for (int i = 0; i < kCalmMoved; ++i) terms[i] = terms[i] * changing;
  const Floats weighed = hn::Clamp(add_weighted(base, terms, plan.corrections, kTermCount), all(0),
                                   hn::Max(present, all(kThickestCloud)));

  // Ground that stands still is no cloud to be moved or smoothed.
  const Floats is_cloud = hn::Max(evidence / (evidence + all(kCalm * kCalm / 4)),
                                  hn::Clamp((present - all(0.45F)) * all(10), all(0), all(1)));
  const Floats blend = between(weighed, published_blend(plan, still, moved), is_cloud);
  const Floats mean = between(weighed, blend, all(plan.blend_share));

  const Floats unseen = share_unseen(layers, source);
  const SpreadGains& gain = plan.spread;
  const Floats spread = all(gain.floor) + all(gain.unrest) * upwind[kUnrest] +
                        all(gain.texture) * upwind[kTexture] + all(gain.cloud) * changing +
                        all(gain.contrast) * broad_contrast(still, moved) +
                        all(0.08F) * hn::Abs(mean - present) + all(0.2F) * hn::Abs(blend - weighed);

  const auto put = [first](Floats value, PixelBlock::Values& values)
                       HWY_ATTR { hn::Store(value, Tag(), &values[first]); };
  put(mean, block.mean);
  put(base, block.base);
  put(weighed, block.weighed);
  put(blend, block.blend);
  put(hn::Max(spread, all(gain.unseen) * unseen), block.spread);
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
