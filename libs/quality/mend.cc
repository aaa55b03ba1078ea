#include "quality/mend.h"

#include <algorithm>
#include <cmath>

#include "learn/neighbours.h"

namespace pampero::quality {
namespace {

using std::chrono::days;

constexpr Duration kLastingGain = days{5};
constexpr Duration kLastingLoss = days{30};

/// A first, rough potential: what came under like weather at other times.
class RoughPotential {
 public:
  explicit RoughPotential(const Past& past) : past_(past) {
    constexpr std::size_t kMostCases = 8000;
    const std::size_t block = days{10} / past.step;
    std::vector<learn::Neighbour> cases;
    std::vector<double> tops;
    std::vector<double> bright;
    for (std::size_t i = 0; i < past.power.size(); ++i) {
      if (counts(i)) {
        const double index = past.power[i] / scale(i);
        if (i % (past.power.size() / kMostCases * 2 + 1) == 0) {
          cases.push_back({past.weather[i], index / trend(i), second_key(i)});
        }
        if (scale(i) > 0.2) bright.push_back(index);
      }
      if (((i + 1) % block != 0 && i + 1 != past.power.size()) || bright.size() < 20) continue;
      std::ranges::sort(bright);
      tops.push_back(sorted_quantile(bright, 0.98));
      bright.clear();
    }
    std::ranges::sort(tops);
    top_ = sorted_quantile(tops, 0.5);
    const std::size_t neighbours = std::max<std::size_t>(cases.size() / 12, 120);
    table_ =
        learn::fit_neighbour_quantiles(std::move(cases), {.neighbours = neighbours, .knots = 16});
  }

  [[nodiscard]] bool empty() const { return table_.empty() || !(top_ > 0.05); }
  [[nodiscard]] bool counts(std::size_t i) const {
    return !is_missing(past_.power[i] + past_.weather[i]) && scale(i) > 0.02;
  }
  [[nodiscard]] double ceiling(std::size_t i) const { return std::min(top_ * scale(i), 1.0); }

  /// Its spread comes from the middle of the cases, which the trouble among them moves least.
  [[nodiscard]] Distribution at(std::size_t i) const {
    const Quantiles seen = table_.at(past_.weather[i], second_key(i));
    Distribution index{seen[7], seen};
    for (std::size_t level = 0; level < kLevels.size(); ++level) {
      const std::size_t inner = std::clamp<std::size_t>(level, 5, 9);
      if (inner == level) continue;
      const double reach = (seen[inner] - seen[7]) * level_scores()[level] / level_scores()[inner];
      index.quantiles[level] = seen[7] + reach;
    }
    const Distribution power = index.times(scale(i) * trend(i));
    return power.within(0, std::min(std::max(ceiling(i), 1.3 * power.median()), 1.0));
  }

 private:
  [[nodiscard]] double scale(std::size_t i) const {
    return past_.clear.empty() ? 1 : past_.clear[i];
  }
  /// A plant's index is known to follow the weather's, which a short history would show but
  /// vaguely.
  [[nodiscard]] double trend(std::size_t i) const {
    return past_.clear.empty() ? 1 : std::max(past_.weather[i], 0.25);
  }
  [[nodiscard]] double second_key(std::size_t i) const {
    return past_.sun_east.empty() ? 0 : past_.sun_east[i];
  }

  const Past& past_;
  learn::NeighbourQuantiles table_;
  double top_ = kMissing;
};

/// Leaves out the stretches in which the power keeps coming back to one level and never passes it,
/// though the weather had more to give.
std::size_t drop_plateaus(const Past& past, const RoughPotential& potential) {
  constexpr double kFlat = 0.006;
  const std::size_t least_hits = std::max<std::size_t>(std::chrono::hours{4} / past.step, 4);
  const std::size_t window = std::max<std::size_t>(std::chrono::hours{12} / past.step, least_hits);
  std::vector<double> known(past.power.begin(), past.power.end());
  std::erase_if(known, is_missing);
  std::ranges::sort(known);
  const double standing_limit = sorted_quantile(known, 0.97);
  std::vector<bool> held(past.power.size());
  for (std::size_t begin = 0; begin + window <= held.size(); begin += window / 4) {
    double level = 0;
    for (const double power : past.power.subspan(begin, window)) level = std::fmax(level, power);
    if (level < 0.05 || level > 0.9 * standing_limit) continue;
    std::vector<std::size_t> hits;
    double expected = 0;
    for (std::size_t i = begin; i < begin + window; ++i) {
      if (!(past.power[i] > level - kFlat) || !potential.counts(i)) continue;
      hits.push_back(i);
      expected += potential.at(i).quantiles[9];
    }
    if (hits.size() < least_hits || expected < 1.15 * level * static_cast<double>(hits.size())) {
      continue;
    }
    // The readings under the limit go too, or only the lulls of those hours would be left.
    for (std::size_t i = hits.front(); i <= hits.back(); ++i) held[i] = true;
    for (std::size_t i = begin; i < begin + window; ++i) {
      if (past.power[i] > level - kFlat) held[i] = true;
    }
  }
  std::size_t dropped = 0;
  for (std::size_t i = 0; i < held.size(); ++i) {
    if (!held[i] || is_missing(past.power[i])) continue;
    past.power[i] = kMissing;
    ++dropped;
  }
  return dropped;
}

/// Leaves out each stretch of three days or more with no power at all, as before commissioning.
/// That needs no potential, which such stretches would spoil.
std::size_t drop_standstills(const Past& past) {
  const std::size_t shortest = days{3} / past.step;
  std::size_t dropped = 0;
  for (std::size_t begin = 0, end = 0; begin < past.power.size(); begin = end + 1) {
    std::size_t zeros = 0;
    for (end = begin; end < past.power.size() && !(past.power[end] > 0.003); ++end) {
      if (!is_missing(past.power[end])) ++zeros;
    }
    // Screening has mostly taken a plant's daylight hours, and left its nights.
    if (end - begin < shortest || zeros < shortest / 2) continue;
    std::ranges::fill(past.power.subspan(begin, end - begin), kMissing);
    dropped += zeros;
  }
  return dropped;
}

std::vector<Spell> find_spells(const Past& past, const RoughPotential& potential) {
  const auto time = [&](std::size_t i) { return past.first + past.step * std::int64_t(i); };
  const std::size_t lag = std::max<std::size_t>(std::chrono::hours{1} / past.step, 1);
  std::vector<Comparison> readings(past.power.size());
  double products = 0;
  double squares = 1e-9;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (!potential.counts(i)) continue;
    readings[i] = {time(i), past.step, past.power[i], potential.at(i), potential.ceiling(i)};
    if (i < lag || !potential.counts(i - lag)) continue;
    const double error = past.power[i] - readings[i].potential.mean;
    products += error * (past.power[i - lag] - readings[i - lag].potential.mean);
    squares += error * error;
  }
  const double correlation = std::clamp(products / squares, 0.0, 0.95);
  PlantState state;
  for (Comparison& reading : readings) {
    reading.memory_hours = std::clamp((1 + correlation) / (1 - correlation), 3.0, 12.0);
    state.observe(reading);
  }
  // A model that had learned the first days of an outage would be blind to it.
  const auto since = state.suspected_since();
  const Time end = time(readings.size());
  // A short history has no days to spare.
  if (since && end - *since < days{5} && end - past.first > days{20}) {
    state.spells.push_back({*since, kDistantFuture, 0});
  }
  return state.spells;
}

/// Returns whether any readings were scaled.
bool undo_spells(const Past& past, std::span<const Spell> spells, Mending& mending) {
  const Time end = past.first + past.step * std::ssize(past.power);
  const auto is_lasting = [&](const Spell& spell) {
    const Duration length = std::min(spell.to, end) - spell.from;
    return spell.share > 0.1 && length >= (spell.share > 1 ? kLastingGain : kLastingLoss);
  };
  double today = 1;
  if (!spells.empty() && spells.back().lasts() && is_lasting(spells.back())) {
    today = spells.back().share;
    mending.lasting.push_back(spells.back());
  }
  auto spell = spells.begin();
  for (std::size_t i = 0; i < past.power.size(); ++i) {
    const Time time = past.first + past.step * std::int64_t(i);
    while (spell != spells.end() && spell->to < time) ++spell;
    double& power = past.power[i];
    if (is_missing(power)) continue;
    if (spell == spells.end() || spell->from >= time) {
      power = std::min(power * today, std::max(power, 1.0));
    } else if (is_lasting(*spell)) {
      power = std::min(power * today / spell->share, std::max(power, 1.0));
    } else {
      power = kMissing;
      ++mending.in_trouble;
    }
  }
  return std::ranges::any_of(spells, is_lasting);
}

}  // namespace

Mending mend(const Past& past) {
  Mending mending{.in_trouble = drop_standstills(past)};
  // A change of size blurs the first potential, so the rest is looked for again once it is undone.
  for (int pass = 0; pass < 3; ++pass) {
    const RoughPotential potential(past);
    if (potential.empty()) break;
    if (pass == 0) mending.held = drop_plateaus(past, potential);
    if (!undo_spells(past, find_spells(past, potential), mending)) break;
  }
  return mending;
}

}  // namespace pampero::quality
