#include "learn/quantile_forest.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/random.h"

namespace pampero::learn {
namespace {

constexpr std::size_t kTargetSteps = 256;
constexpr std::size_t kInputBins = 32;

/// Grows trees on inputs that are sorted into bins of equal counts. Missing ones are in the first.
class TreeGrower {
 public:
  TreeGrower(const Examples& examples, std::span<const std::size_t> rows,
             const QuantileForestOptions& options, QuantileForest& forest)
      : options_(options),
        forest_(forest),
        random_(options.seed),
        inputs_(examples.inputs.columns()) {
    std::iota(inputs_.begin(), inputs_.end(), 0);
    for (const auto input : inputs_) add_column(examples, rows, input);
    const double step = (forest.most - forest.least) / (kTargetSteps - 1);
    for (const auto row : rows) {
      targets_.push_back(
          static_cast<std::uint8_t>(std::lround((examples.targets[row] - forest.least) / step)));
      weights_.push_back(examples.weights[row]);
    }
  }

  void grow_tree() {
    const double total = std::reduce(weights_.begin(), weights_.end());
    const double wanted = std::min<double>(options_.rows_per_tree, 0.6 * weights_.size());
    std::vector<std::uint32_t> drawn;
    for (std::uint32_t i = 0; i < weights_.size(); ++i) {
      if (random_.uniform() * total < wanted * weights_[i]) drawn.push_back(i);
    }
    if (drawn.empty()) return;
    forest_.trees.roots.push_back(forest_.trees.nodes.size());
    forest_.trees.nodes.emplace_back();
    std::vector<std::pair<std::size_t, std::span<std::uint32_t>>> open{
        {forest_.trees.roots.back(), drawn}};
    while (!open.empty()) {
      const auto [node, rows] = open.back();
      open.pop_back();
      const Split split = best_split(rows);
      if (split.gain <= 0) {
        forest_.trees.nodes[node].value = static_cast<float>(forest_.starts.size() - 1);
        for (const auto row : rows) forest_.targets.push_back(targets_[row]);
        forest_.starts.push_back(forest_.targets.size());
        continue;
      }
      const auto right = std::ranges::partition(
          rows, [&](auto row) { return bins_[split.input][row] <= split.bin; });
      const auto left = static_cast<std::uint32_t>(forest_.trees.nodes.size());
      forest_.trees.nodes[node] = {edges_[split.input][split.bin], left, split.input, true};
      forest_.trees.nodes.resize(left + 2);
      open.emplace_back(left + 1, rows.last(right.size()));
      open.emplace_back(left, rows.first(rows.size() - right.size()));
    }
  }

 private:
  struct Split {
    double gain = 0;
    std::uint16_t input = 0;
    std::size_t bin = 0;  ///< The last that goes left.
  };

  void add_column(const Examples& examples, std::span<const std::size_t> rows, std::size_t input) {
    std::vector<float> sample;
    for (std::size_t i = 0; i < rows.size(); i += rows.size() / 1000 + 1) {
      const double value = examples.inputs.row(rows[i])[input];
      if (!is_missing(value)) sample.push_back(static_cast<float>(value));
    }
    std::ranges::sort(sample);
    auto& edges = edges_.emplace_back();
    for (std::size_t bin = 1; bin < kInputBins && !sample.empty(); ++bin) {
      edges.push_back(sample[bin * sample.size() / kInputBins]);
    }
    auto& bins = bins_.emplace_back();
    for (const auto row : rows) {
      const auto value = static_cast<float>(examples.inputs.row(row)[input]);
      bins.push_back(is_missing(value) ? 0
                                       : std::ranges::upper_bound(edges, value) - edges.begin());
    }
  }

  Split best_split(std::span<const std::uint32_t> rows) {
    Split best;
    if (rows.size() < 2 * options_.min_leaf) return best;
    const auto count = static_cast<double>(rows.size());
    double total = 0;
    for (const auto row : rows) total += targets_[row];
    const auto tried = static_cast<std::size_t>(std::ceil(options_.column_share * inputs_.size()));
    for (std::size_t i = 0; i < tried; ++i) {
      std::swap(inputs_[i], inputs_[i + random_.index(inputs_.size() - i)]);
      const auto& bins = bins_[inputs_[i]];
      std::array<std::uint32_t, kInputBins> counts{};
      std::array<std::uint32_t, kInputBins> sums{};
      for (const auto row : rows) {
        ++counts[bins[row]];
        sums[bins[row]] += targets_[row];
      }
      double left = 0;
      double sum = 0;
      for (std::size_t bin = 0; bin + 1 < kInputBins; ++bin) {
        left += counts[bin];
        sum += sums[bin];
        if (counts[bin] == 0 || std::min(left, count - left) < options_.min_leaf) continue;
        const double excess = sum - total * left / count;
        const double gain = excess * excess / (left * (count - left));
        if (gain > best.gain) best = {gain, inputs_[i], bin};
      }
    }
    return best;
  }

  const QuantileForestOptions& options_;
  QuantileForest& forest_;
  Random random_;
  std::vector<std::uint16_t> inputs_;
  std::vector<std::vector<float>> edges_;
  std::vector<std::vector<std::uint8_t>> bins_;
  std::vector<std::uint8_t> targets_;
  std::vector<double> weights_;
};

}  // namespace

Distribution QuantileForest::predict(std::span<const double> row) const {
  std::array<double, kTargetSteps> masses{};
  for (const auto root : trees.roots) {
    const auto leaf = static_cast<std::size_t>(trees.leaf_of(root, row));
    const double share =
        1.0 / static_cast<double>(trees.roots.size() * (starts[leaf + 1] - starts[leaf]));
    for (auto i = starts[leaf]; i < starts[leaf + 1]; ++i) masses[targets[i]] += share;
  }
  const double step = (most - least) / (kTargetSteps - 1);
  Distribution result{.mean = least};
  double below = 0;
  std::size_t level = 0;
  for (std::size_t i = 0; i < masses.size(); below += masses[i++]) {
    result.mean += masses[i] * step * static_cast<double>(i);
    for (; level < kLevels.size() && kLevels[level] < below + masses[i]; ++level) {
      result.quantiles[level] =
          least + step * (static_cast<double>(i) - 0.5 + (kLevels[level] - below) / masses[i]);
    }
  }
  return result;
}

void QuantileForest::join(const QuantileForest& other) {
  const auto first_node = static_cast<std::uint32_t>(trees.nodes.size());
  const auto first_leaf = static_cast<float>(starts.size() - 1);
  for (const auto root : other.trees.roots) trees.roots.push_back(first_node + root);
  for (Forest::Node node : other.trees.nodes) {
    node.value += node.left == 0 ? first_leaf : 0;
    node.left += node.left == 0 ? 0 : first_node;
    trees.nodes.push_back(node);
  }
  for (const auto end : std::span(other.starts).subspan(1)) starts.push_back(targets.size() + end);
  targets.insert(targets.end(), other.targets.begin(), other.targets.end());
  trees.input_count = other.trees.input_count;
  least = other.least;
  most = other.most;
}

QuantileForest fit_quantile_forest(const Examples& examples, std::span<const std::size_t> rows,
                                   const QuantileForestOptions& options) {
  QuantileForest forest{.trees = {.input_count = examples.inputs.columns()}};
  if (options.trees == 0) return forest;
  const auto [least, most] = std::ranges::minmax(examples.targets);
  forest.least = least;
  forest.most = std::max(most, least + 1e-9);
  TreeGrower grower(examples, rows, options, forest);
  for (int tree = 0; tree < options.trees; ++tree) grower.grow_tree();
  return forest;
}

}  // namespace pampero::learn
