#include "quality/plant_state.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace pampero::quality {
namespace {

// What changes cost, and what an impossible reading does, in natural logarithms of the odds.
constexpr double kIntoTrouble = 10;
constexpr double kIntoOtherTrouble = 6;
constexpr double kIntoHealth = 3;
constexpr double kImpossible = 6;

constexpr double kNothing = 0.003;

/// Student's t with four degrees of freedom, as wide on each side as the potential is.
double log_density(const Comparison& reading, double share) {
  constexpr double kScoreOf90 = 1.28;
  const Distribution& potential = reading.potential;
  const double centre = std::min(share * potential.median(), 1.0);
  const double least = 0.07 * centre + 0.01;
  const double below =
      std::hypot(share * (potential.median() - potential.low()) / kScoreOf90, least);
  const double above =
      std::hypot(share * (potential.high() - potential.median()) / kScoreOf90, least);
  const double z = (reading.measured - centre) / (reading.measured < centre ? below : above);
  return -2.5 * std::log1p(z * z / 4) - std::log(below + above);
}

/// The logarithm of the odds on a share against a sound plant.
double evidence_for(const Comparison& reading, double share, double when_sound) {
  const double hours = to_hours(reading.step);
  const double independent = std::min(hours / reading.memory_hours, 1.0);
  if (share == 0) {
    if (reading.measured > 3 * kNothing) return -kImpossible;
    if (reading.measured > kNothing || reading.potential.low() < 0.02) return 0;
    const double chance = std::max(reading.potential.level_of(kNothing), 1e-3);
    return -std::log(chance) * std::min(2 * independent, 1.0);
  }
  if (is_missing(reading.ceiling)) return -kImpossible;
  if (share < 1 && reading.measured > (share + 0.08) * reading.ceiling + 0.01) {
    return -kImpossible * std::min(hours, 1.0);
  }
  if (reading.potential.median() < 0.06) return 0;
  const double evidence = independent * (log_density(reading, share) - when_sound);
  // Only what the plant could not give before speaks for a larger one.
  const bool within_reach = reading.measured < 1.15 * reading.ceiling;
  return share > 1 && within_reach ? std::min(evidence, 0.0) : evidence;
}

}  // namespace

void PlantState::observe(const Comparison& reading) {
  if (reading.time <= until || is_missing(reading.measured) || !reading.potential.has_spread()) {
    return;
  }
  until = reading.time;
  const auto best_path = [&] {
    return static_cast<std::size_t>(std::ranges::max_element(paths, {}, &Path::score) -
                                    paths.begin());
  };
  const std::size_t before = best_path();
  const double when_sound = log_density(reading, 1);
  for (std::size_t i = 0; i < paths.size(); ++i) {
    Path& path = paths[i];
    const double cost = i == 0 ? kIntoHealth : before == 0 ? kIntoTrouble : kIntoOtherTrouble;
    if (path.score <= -cost) path = {-cost, reading.time - reading.step};
    if (i > 0) path.score += evidence_for(reading, kShares[i], when_sound);
    path.measured += reading.measured;
    path.expected += reading.potential.mean;
  }
  const std::size_t best = best_path();
  const Path top = paths[best];
  for (Path& path : paths) path.score -= top.score;

  if (best != before) {
    while (!spells.empty() && spells.back().from >= top.since) spells.pop_back();
    if (!spells.empty()) spells.back().to = std::min(spells.back().to, top.since);
    if (best != 0) spells.push_back({top.since});
  }
  if (best == 0 || spells.empty()) return;
  const double share = kShares[best];
  spells.back().share =
      std::clamp(top.measured / std::max(top.expected, 1e-9), share / 1.25, share * 1.25);
}

void PlantState::explain(Time time, double planned_share) {
  const Spell* spell = trouble();
  if (spell == nullptr || spell->share > 1 || planned_share > spell->share + 0.2) return;
  spells.back().to = std::max(time, spell->from);
  paths = PlantState{}.paths;
}

std::optional<Time> PlantState::suspected_since() const {
  constexpr double kSuspicious = 1.5;
  const auto losses = std::span(paths).subspan(
      1, std::ranges::count_if(kShares, [](double share) { return share < 1; }));
  const Path& likeliest = *std::ranges::max_element(losses, {}, &Path::score);
  if (trouble() != nullptr || likeliest.score < kSuspicious - kIntoTrouble) return std::nullopt;
  return likeliest.since;
}

const Spell* PlantState::trouble() const {
  return !spells.empty() && spells.back().lasts() ? &spells.back() : nullptr;
}

double PlantState::share_at(Time time) const {
  const auto spell = std::ranges::lower_bound(spells, time, {}, &Spell::to);
  return spell != spells.end() && spell->from < time ? spell->share : 1;
}

double chance_to_last(const Spell& spell, Time now, Time then) {
  if (spell.share > 1) return 1;
  // A trip is mended sooner than what stops some of the turbines or inverters.
  const double shape = spell.share == 0 ? 0.5 : 0.2;
  const double age = std::max(to_hours(now - spell.from), 1.0);
  return std::pow(age / (age + std::max(to_hours(then - now), 0.0)), shape);
}

}  // namespace pampero::quality
