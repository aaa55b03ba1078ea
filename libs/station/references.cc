#include "station/references.h"

#include <array>
#include <cmath>

#include "station/outlook.h"

namespace pampero::station {
namespace {

constexpr std::size_t kLongestMean = 6;
constexpr std::size_t kLeastPairs = 24;

double cliper_index(const Sample& sample) {
  constexpr double kCos85 = 0.0872;
  return sample.cos_zenith > kCos85 ? sample.index() : kMissing;
}

/// A step that has an index, with the means of the last 1, 2, ... indices there.
struct Origin {
  std::size_t place;
  std::array<double, kLongestMean> means;
};

double correlation_at(const Series& series, std::span<const Origin> origins, std::size_t lead) {
  double count = 0;
  std::array<double, 2> sums{};
  std::array<double, 2> squares{};
  double products = 0;
  for (const Origin& origin : origins) {
    if (origin.place + lead >= series.size()) break;
    const double now = cliper_index(series[origin.place]);
    const double later = cliper_index(series[origin.place + lead]);
    if (is_missing(now + later)) continue;
    ++count;
    sums = {sums[0] + now, sums[1] + later};
    squares = {squares[0] + now * now, squares[1] + later * later};
    products += now * later;
  }
  const double spread =
      (squares[0] * count - sums[0] * sums[0]) * (squares[1] * count - sums[1] * sums[1]);
  if (count < kLeastPairs || spread <= 1e-9) return usual_correlation(series.span(lead));
  return std::clamp((products * count - sums[0] * sums[1]) / std::sqrt(spread), -1.0, 1.0);
}

std::uint32_t best_count_at(const Series& series, std::span<const Origin> origins,
                            std::size_t lead) {
  std::array<double, kLongestMean> errors{};
  for (const Origin& origin : origins) {
    if (origin.place + lead >= series.size()) break;
    const Sample& target = series[origin.place + lead];
    if (!target.has_index()) continue;
    for (std::size_t i = 0; i < kLongestMean; ++i) {
      errors[i] += std::pow(origin.means[i] * target.clear - target.value, 2);
    }
  }
  return std::ranges::min_element(errors) - errors.begin() + 1;
}

template <typename Value>
Value at_lead(const std::vector<Value>& by_lead, std::size_t lead) {
  return by_lead[std::clamp<std::size_t>(lead, 1, by_lead.size()) - 1];
}

}  // namespace

double mean_index(const Series& series, std::size_t origin, std::size_t count) {
  const auto places = series.readings(origin, count);
  if (places.empty()) return kMissing;
  double sum = 0;
  for (const auto place : places) sum += series[place].index();
  return sum / static_cast<double>(places.size());
}

double References::smart_persistence(const Series& series, std::size_t origin,
                                     std::size_t target) const {
  return mean_index(series, origin, at_lead(best_counts, target - origin));
}

double References::cliper(const Series& series, std::size_t origin, std::size_t target) const {
  const double now = cliper_index(series[origin]);
  return is_missing(now) ? mean : std::lerp(mean, now, at_lead(correlations, target - origin));
}

std::optional<References> fit_references(const Series& series, std::size_t leads) {
  std::vector<Origin> origins;
  double sum = 0;
  std::size_t count = 0;
  for (std::size_t place = 0; place < series.size(); ++place) {
    if (!series[place].has_index()) continue;
    Origin& origin = origins.emplace_back(place);
    for (std::size_t i = 0; i < kLongestMean; ++i)
      origin.means[i] = mean_index(series, place, i + 1);
    if (is_missing(cliper_index(series[place]))) continue;
    sum += series[place].index();
    ++count;
  }
  if (count < kLeastPairs) return std::nullopt;
  References fitted{.mean = sum / static_cast<double>(count)};
  for (std::size_t lead = 1; lead <= leads; ++lead) {
    fitted.correlations.push_back(correlation_at(series, origins, lead));
    fitted.best_counts.push_back(best_count_at(series, origins, lead));
  }
  return fitted;
}

}  // namespace pampero::station
