#include "scores/bootstrap.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/prediction.h"
#include "core/random.h"

namespace pampero::scores {
namespace {

void accumulate(PairedErrors& total, const PairedErrors& part, double sign = 1) {
  total.count += sign * part.count;
  total.first_squared += sign * part.first_squared;
  total.second_squared += sign * part.second_squared;
}

double rmse_of(double squared, double count) { return std::sqrt(std::max(squared, 0.0) / count); }

}  // namespace

RmseComparison compare_rmse(std::span<const PairedErrors> series, const BootstrapOptions& options) {
  // Running totals over the series taken twice give any block, wrapped or not, in one subtraction.
  const std::size_t length = series.size();
  std::vector<PairedErrors> before(2 * length + 1);
  for (std::size_t i = 0; i < 2 * length; ++i) {
    before[i + 1] = before[i];
    accumulate(before[i + 1], series[i % length]);
  }
  const PairedErrors& all = before[length];
  if (all.count <= 0) return {};
  RmseComparison result{all.count, rmse_of(all.first_squared, all.count),
                        rmse_of(all.second_squared, all.count)};
  const std::size_t block = std::max<std::size_t>(options.block_length, 1);
  if (length < kLeastBlocks * block) return result;

  Random random("bootstrap");
  std::vector<double> differences;
  for (int resample = 0; resample < options.resamples; ++resample) {
    PairedErrors drawn;
    for (std::size_t filled = 0; filled < length; filled += block) {
      const std::size_t start = random.index(length);
      accumulate(drawn, before[start + std::min(block, length - filled)]);
      accumulate(drawn, before[start], -1);
    }
    if (drawn.count <= 0) continue;
    differences.push_back(rmse_of(drawn.second_squared, drawn.count) -
                          rmse_of(drawn.first_squared, drawn.count));
  }
  std::ranges::sort(differences);
  result.lower = sorted_quantile(differences, (1 - options.confidence) / 2);
  result.upper = sorted_quantile(differences, (1 + options.confidence) / 2);
  return result;
}

}  // namespace pampero::scores
