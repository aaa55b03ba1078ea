#include "learn/forest.h"

#include "core/error.h"

namespace pampero::learn {

double Forest::predict(std::span<const double> row) const {
  require(row.size() == input_count, "a forest gets the inputs it was fitted to");
  double sum = base;
  for (const auto root : roots) sum += leaf_of(root, row);
  return sum;
}

Forest average(std::span<const Forest> forests) {
  require(!forests.empty(), "an average needs a forest");
  const auto count = static_cast<float>(forests.size());
  Forest mean{.input_count = forests.front().input_count};
  for (const Forest& forest : forests) {
    require(forest.input_count == mean.input_count, "averaged forests take the same inputs");
    const auto offset = static_cast<std::uint32_t>(mean.nodes.size());
    mean.base += forest.base / count;
    for (const auto root : forest.roots) mean.roots.push_back(root + offset);
    for (Forest::Node node : forest.nodes) {
      if (node.left == 0) {
        node.value /= count;
      } else {
        node.left += offset;
      }
      mean.nodes.push_back(node);
    }
  }
  return mean;
}

}  // namespace pampero::learn
