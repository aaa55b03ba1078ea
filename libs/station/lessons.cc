#include "station/lessons.h"

#include <cmath>

#include "core/random.h"
#include "station/features.h"

namespace pampero::station {
namespace {

/// The share of examples that start from an old reading, and their weight.
constexpr double kStaleShare = 0.06;
constexpr double kStaleWeight = 0.3;

/// From 1 to `most`, with short leads the likeliest: their forecasts have most to gain.
std::size_t draw_lead(std::size_t most, Random& random) {
  constexpr double kEvenUpTo = 4;
  const double ratio = (static_cast<double>(most) + kEvenUpTo) / kEvenUpTo;
  return 1 + static_cast<std::size_t>(kEvenUpTo * (std::pow(ratio, random.uniform()) - 1));
}

/// Draws from one site's history in one direction of time.
struct Drawing {
  const Series& series;
  std::size_t site;
  std::size_t sites;
  bool seasons;
  bool backwards;

  /// `per_target` is the mean number of examples for each reading.
  void draw(std::size_t leads, double per_target, Random& random, Lessons& lessons) const {
    const std::size_t longest = leads + lookback(series.step) / series.step;
    const bool all_leads = per_target >= static_cast<double>(leads);
    for (std::size_t target = 0; target < series.size(); ++target) {
      if (!series[target].has_index()) continue;
      const auto count =
          all_leads ? leads : static_cast<std::size_t>(per_target + random.uniform());
      for (std::size_t i = 0; i < count; ++i) {
        add(target, all_leads ? i + 1 : draw_lead(leads, random), false, lessons);
        if (random.uniform() < kStaleShare) add(target, draw_lead(longest, random), true, lessons);
      }
    }
  }

  void add(std::size_t target, std::size_t lead, bool stale, Lessons& lessons) const {
    if (lead > target) return;
    const auto readings = series.readings(target - lead, memory(series.step));
    if (readings.empty()) return;
    auto features = past_features(series, readings);
    add_target_features(series, readings.front(), target, features);
    add_season_features(seasons ? series[target].season : kMissing, features);
    add_site_features(site, sites, backwards, features);
    const double index = series[readings.front()].index();
    const Duration reach = series.span(target - readings.front());
    const double clear = series[target].clear;
    const double weight = std::pow(clear / fading_error(reach), 2) * (stale ? kStaleWeight : 1);
    lessons.examples.add(features, series[target].index() - index, weight);
    lessons.about.push_back({series.time(backwards ? series.size() - 1 - target : target), reach,
                             index, clear, situation_of(series, readings.front(), target), stale,
                             backwards});
  }
};

/// Drops the features that never change or are seldom known: a learner would leave their weights
/// at random, and be thrown when a site starts to have them.
void keep_informative_columns(Lessons& lessons) {
  constexpr std::size_t kLeastKnown = 200;
  const learn::Matrix& all = lessons.examples.inputs;
  std::vector<std::size_t> known(all.columns());
  std::vector<double> first(all.columns());
  std::vector<char> changes(all.columns());
  for (std::size_t i = 0; i < all.rows(); ++i) {
    const auto row = all.row(i);
    for (std::size_t column = 0; column < row.size(); ++column) {
      if (is_missing(row[column])) continue;
      if (known[column]++ == 0) first[column] = row[column];
      if (row[column] != first[column]) changes[column] = 1;
    }
  }
  for (std::uint32_t column = 0; column < all.columns(); ++column) {
    if (known[column] >= kLeastKnown && changes[column] != 0) lessons.columns.push_back(column);
  }
  learn::Matrix kept;
  for (std::size_t i = 0; i < all.rows(); ++i) kept.add_row(pick(all.row(i), lessons.columns));
  lessons.examples.inputs = std::move(kept);
}

}  // namespace

Lessons draw_lessons(std::span<const Series> sites, std::size_t leads, std::size_t most) {
  Lessons lessons;
  for (const Series& series : sites) {
    lessons.readings += std::ranges::count_if(series.samples, &Sample::has_index);
  }
  if (lessons.readings == 0) return lessons;
  constexpr double kMostPerTarget = 12;
  const double per_target = std::min(0.5 * most / lessons.readings, kMostPerTarget);
  // With much less than a year, the season would only tell the learners the date.
  const bool seasons = std::ranges::any_of(
      sites, [](const Series& one) { return one.span(one.size()) > std::chrono::days{350}; });
  Random random(1);
  for (std::size_t site = 0; site < sites.size(); ++site) {
    Drawing{sites[site], site, sites.size(), seasons, false}.draw(leads, per_target, random,
                                                                  lessons);
    Series mirrored = sites[site];
    std::ranges::reverse(mirrored.samples);
    Drawing{mirrored, site, sites.size(), seasons, true}.draw(leads, per_target, random, lessons);
  }
  keep_informative_columns(lessons);
  return lessons;
}

void add_site_features(std::optional<std::size_t> site, std::size_t sites, bool backwards,
                       std::vector<double>& features) {
  for (std::size_t i = 0; i < sites; ++i) features.push_back(!site ? kMissing : *site == i ? 1 : 0);
  features.push_back(backwards ? 1 : 0);
}

std::vector<double> pick(std::span<const double> features, std::span<const std::uint32_t> columns) {
  std::vector<double> picked;
  picked.reserve(columns.size());
  for (const auto column : columns) {
    picked.push_back(column < features.size() ? features[column] : kMissing);
  }
  return picked;
}

}  // namespace pampero::station
