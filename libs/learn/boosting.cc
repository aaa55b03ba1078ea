// Fits a Forest with XGBoost, and copies the trees out of it.

#include <fmt/core.h>
#include <xgboost/c_api.h>

#include <charconv>
#include <cmath>
#include <limits>
#include <map>
#include <memory>
#include <stdexcept>
#include <string_view>

#include "core/error.h"
#include "learn/forest.h"

namespace pampero::learn {
namespace {

using XgboostHandle = std::unique_ptr<void, int (*)(void*)>;

void check_xgboost(int status) {
  if (status != 0) throw std::runtime_error(fmt::format("XGBoost failed: {}", XGBGetLastError()));
}

/// Targets are scaled, and weights brought to a mean of 1, so that options mean the same anywhere.
XgboostHandle to_xgboost(const Examples& examples, std::span<const std::size_t> rows,
                         const Scale& scale) {
  constexpr float kAbsent = std::numeric_limits<float>::quiet_NaN();
  const double mean_weight = scale_of(examples.weights, rows).mean;
  std::vector<float> inputs;
  std::vector<float> targets;
  std::vector<float> weights;
  inputs.reserve(rows.size() * examples.inputs.columns());
  for (const auto row : rows) {
    for (const double input : examples.inputs.row(row)) {
      const auto narrow = static_cast<float>(input);
      inputs.push_back(std::isfinite(narrow) ? narrow : kAbsent);
    }
    targets.push_back(static_cast<float>(scale.apply(examples.targets[row])));
    weights.push_back(static_cast<float>(examples.weights[row] / mean_weight));
  }
  DMatrixHandle handle = nullptr;
  check_xgboost(XGDMatrixCreateFromMat_omp(inputs.data(), rows.size(), examples.inputs.columns(),
                                           kAbsent, &handle, 1));
  XgboostHandle matrix(handle, XGDMatrixFree);
  check_xgboost(XGDMatrixSetFloatInfo(handle, "label", targets.data(), targets.size()));
  check_xgboost(XGDMatrixSetFloatInfo(handle, "weight", weights.data(), weights.size()));
  return matrix;
}

XgboostHandle make_booster(DMatrixHandle matrix, const BoostingOptions& options) {
  BoosterHandle handle = nullptr;
  check_xgboost(XGBoosterCreate(&matrix, 1, &handle));
  XgboostHandle booster(handle, XGBoosterFree);
  const auto set = [&](const char* name, const auto& value) {
    check_xgboost(XGBoosterSetParam(handle, name, fmt::format("{}", value).c_str()));
  };
  set("nthread", 1);
  set("verbosity", 0);
  set("tree_method", "hist");
  set("base_score", 0);
  set("eta", options.learning_rate);
  set("max_depth", options.depth);
  set("max_leaves", options.leaves);
  set("grow_policy", options.leaves > 0 ? "lossguide" : "depthwise");
  set("min_child_weight", options.min_leaf);
  set("subsample", options.row_share);
  set("colsample_bytree", options.column_share);
  set("lambda", options.l2);
  set("max_bin", options.bins);
  set("seed", options.seed % 1'000'000'007);
  // XGBoost's generator belongs to the thread, so it would carry over from the last model.
  set("seed_per_iteration", 1);
  return booster;
}

template <typename Number>
Number number_after(std::string_view line, std::string_view mark) {
  const auto place = line.find(mark);
  Number number{};
  require(place != std::string_view::npos &&
              std::from_chars(line.data() + place + mark.size(), line.data() + line.size(), number)
                      .ec == std::errc{},
          "XGBoost prints its trees in the known form");
  return number;
}

/// Lines read "0:[f2<0.5] yes=1,no=2,missing=1" or "1:leaf=0.25", parents before their children.
void append_tree(std::string_view text, double leaf_scale, Forest& forest) {
  std::map<int, std::uint32_t> places{{0, static_cast<std::uint32_t>(forest.nodes.size())}};
  forest.roots.push_back(places[0]);
  forest.nodes.emplace_back();
  for (auto end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
    auto line = text.substr(0, end);
    text.remove_prefix(end + 1);
    line.remove_prefix(line.find_first_not_of('\t'));
    const auto place = places.at(number_after<int>(line, ""));
    if (line.contains("leaf=")) {
      forest.nodes[place].value =
          static_cast<float>(number_after<double>(line, "leaf=") * leaf_scale);
      continue;
    }
    const auto left = static_cast<std::uint32_t>(forest.nodes.size());
    const int yes = number_after<int>(line, "yes=");
    places[yes] = left;
    places[number_after<int>(line, "no=")] = left + 1;
    forest.nodes.resize(left + 2);
    forest.nodes[place] = {.value = static_cast<float>(number_after<double>(line, "<")),
                           .left = left,
                           .input = number_after<std::uint16_t>(line, "[f"),
                           .missing_goes_left = number_after<int>(line, "missing=") == yes};
  }
}

}  // namespace

Forest fit_forest(const Examples& examples, const BoostingOptions& options) {
  return fit_forest(examples, examples.usable(), options);
}

Forest fit_forest(const Examples& examples, std::span<const std::size_t> rows,
                  const BoostingOptions& options) {
  require(!rows.empty() && examples.inputs.columns() > 0, "a forest needs examples and inputs");
  Scale scale = scale_of(examples.targets, rows);
  double total = 0;
  double sum = 0;
  for (const auto row : rows) {
    total += examples.weights[row];
    sum += examples.weights[row] * examples.targets[row];
  }
  scale.mean = sum / total;

  const auto matrix = to_xgboost(examples, rows, scale);
  const auto booster = make_booster(matrix.get(), options);
  for (int round = 0; round < options.trees; ++round) {
    check_xgboost(XGBoosterUpdateOneIter(booster.get(), round, matrix.get()));
  }

  bst_ulong count = 0;
  const char** trees = nullptr;
  check_xgboost(XGBoosterDumpModelEx(booster.get(), "", 0, "text", &count, &trees));
  Forest forest{.input_count = examples.inputs.columns(), .base = scale.mean};
  for (const char* tree : std::span(trees, count)) append_tree(tree, scale.deviation, forest);
  return forest;
}

}  // namespace pampero::learn
