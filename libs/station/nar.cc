#include "station/nar.h"

#include <array>
#include <cmath>

namespace pampero::station {
namespace {

/// Nearer the horizon the index is mostly the instrument's error, and least squares would chase it.
constexpr double kNarLowestSun = 0.1;

bool nar_counts(const Sample& sample) { return sample.lit() && sample.cos_zenith > kNarLowestSun; }

double nar_value(const Sample& sample, bool on_index) {
  return on_index ? sample.index() : sample.value;
}

void fill_short_gaps(std::vector<double>& values) {
  constexpr std::size_t kLongestGap = 3;
  std::optional<std::size_t> last;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (is_missing(values[i])) continue;
    if (last && i - *last <= kLongestGap + 1) {
      for (std::size_t gap = *last + 1; gap < i; ++gap) {
        values[gap] = std::lerp(values[*last], values[i],
                                static_cast<double>(gap - *last) / static_cast<double>(i - *last));
      }
    }
    last = i;
  }
}

}  // namespace

std::vector<double> Nar::predict(const Series& series, std::size_t origin) const {
  const auto readings = series.readings(origin, 2, kNarLowestSun);
  std::vector<double> indices(series.size() - origin - 1, kMissing);
  if (readings.empty()) return indices;
  std::array delays{nar_value(series[readings.front()], on_index),
                    nar_value(series[readings.back()], on_index)};
  double index = series[readings.front()].index();
  for (std::size_t place = readings.front() + 1; place < series.size(); ++place) {
    const Sample& sample = series[place];
    if (nar_counts(sample)) {
      const double unit = on_index ? 1 : sample.clear;
      index = std::clamp(network.predict(delays) / unit, 0.0, kLargestIndex);
      delays = {index * unit, delays[0]};
    }
    if (place > origin) indices[place - origin - 1] = index;
  }
  return indices;
}

std::optional<Nar> fit_nar(const Series& series, const NarOptions& options) {
  constexpr std::size_t kLeastExamples = 100;
  std::vector<double> values;
  for (std::size_t place = series.size(); place-- > 0 && values.size() < options.window;) {
    if (nar_counts(series[place])) values.push_back(nar_value(series[place], options.on_index));
  }
  fill_short_gaps(values);
  learn::Examples examples;
  for (std::size_t i = 0; i + 2 < values.size(); ++i) {
    examples.add(std::array{values[i + 1], values[i + 2]}, values[i]);
  }
  if (examples.complete().size() < kLeastExamples) return std::nullopt;
  auto fit = learn::fit_mlp(examples, {.hidden_units = 6,
                                       .activation = learn::Activation::kLogistic,
                                       .bayesian = options.bayesian,
                                       .iterations = 40,
                                       .tolerance = 1e-5});
  if (!fit) return std::nullopt;
  return Nar{std::move(fit->model), options.on_index};
}

}  // namespace pampero::station
