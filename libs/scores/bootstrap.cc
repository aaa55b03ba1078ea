#include "scores/bootstrap.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/prediction.h"
#include "core/random.h"

namespace pampero::scores {
namespace {

void accumulate(PairedLosses& total, const PairedLosses& part, double sign = 1) {
  total.weight += sign * part.weight;
  total.first += sign * part.first;
  total.second += sign * part.second;
}

}  // namespace

LossComparison compare_losses(std::span<const PairedLosses> series, LossScore score,
                              const BootstrapOptions& options) {
  const auto score_of = [&](double loss, double weight) {
    return score == LossScore::kMean ? loss / weight : std::sqrt(std::max(loss, 0.0) / weight);
  };
  // Running totals over the series taken twice give any block, wrapped or not, in one subtraction.
  const std::size_t length = series.size();
  std::vector<PairedLosses> before(2 * length + 1);
  for (std::size_t i = 0; i < 2 * length; ++i) {
    before[i + 1] = before[i];
    accumulate(before[i + 1], series[i % length]);
  }
  const PairedLosses& all = before[length];
  if (all.weight <= 0) return {};
  LossComparison result{all.weight, score_of(all.first, all.weight),
                        score_of(all.second, all.weight)};
  const std::size_t block = std::max<std::size_t>(options.block_length, 1);
  if (length < kLeastBlocks * block) return result;

  Random random("bootstrap");
  std::vector<double> differences;
  for (int resample = 0; resample < options.resamples; ++resample) {
    PairedLosses drawn;
    for (std::size_t filled = 0; filled < length; filled += block) {
      const std::size_t start = random.index(length);
      accumulate(drawn, before[start + std::min(block, length - filled)]);
      accumulate(drawn, before[start], -1);
    }
    if (drawn.weight <= 1e-9 * all.weight) continue;
    differences.push_back(score_of(drawn.second, drawn.weight) -
                          score_of(drawn.first, drawn.weight));
  }
  std::ranges::sort(differences);
  result.lower = sorted_quantile(differences, (1 - options.confidence) / 2);
  result.upper = sorted_quantile(differences, (1 + options.confidence) / 2);
  return result;
}

void Duel::add(Time issue_time, Time valid_time, const PairedLosses& losses) {
  accumulate(by_issue_[issue_time], losses);
  ++pairs_;
  longest_lead_ = std::max(longest_lead_, valid_time - issue_time);
}

Duration Duel::span() const { return by_issue_.rbegin()->first - by_issue_.begin()->first; }

/// Runs that overlap share their weather, and so do those of one day. With long series, blocks grow
/// with the cube root of the number of days, as is usual.
Duration Duel::block() const {
  const double days = to_hours(span()) / 24;
  const Duration by_length = std::chrono::days{std::lround(std::cbrt(days))};
  return std::max(longest_lead_, days < kLeastBlocks ? std::chrono::hours{1} : by_length);
}

LossComparison Duel::judge(LossScore score) const {
  if (empty()) return {};
  std::vector<PairedLosses> series;
  series.reserve(by_issue_.size());
  for (const auto& [issue, losses] : by_issue_) series.push_back(losses);
  const std::size_t length = series.size() * block().count() / std::max(span(), block()).count();
  return compare_losses(series, score, {.block_length = length});
}

}  // namespace pampero::scores
