// Fits a Forest with XGBoost, and copies the trees out of it.

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <xgboost/c_api.h>

#include <cmath>
#include <limits>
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

/// From XGBoost's JSON model, in which a leaf has no children and keeps its value as its condition.
void append_tree(const nlohmann::json& tree, double leaf_scale, Forest& forest) {
  const auto& lefts = tree.at("left_children");
  const auto root = static_cast<std::uint32_t>(forest.nodes.size());
  forest.roots.push_back(root);
  std::vector<std::size_t> ids{0};
  for (std::size_t place = 0; place < ids.size(); ++place) {
    const std::size_t id = ids[place];
    const auto value = tree.at("split_conditions").at(id).get<double>();
    if (lefts.at(id).get<int>() < 0) {
      forest.nodes.push_back({.value = static_cast<float>(value * leaf_scale)});
      continue;
    }
    const auto& goes_left = tree.at("default_left").at(id);
    forest.nodes.push_back(
        {.value = static_cast<float>(value),
         .left = root + static_cast<std::uint32_t>(ids.size()),
         .input = tree.at("split_indices").at(id).get<std::uint16_t>(),
         .missing_goes_left = goes_left.is_boolean() ? goes_left.get<bool>() : goes_left != 0});
    ids.push_back(lefts.at(id).get<std::size_t>());
    ids.push_back(tree.at("right_children").at(id).get<std::size_t>());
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

  bst_ulong size = 0;
  const char* text = nullptr;
  check_xgboost(XGBoosterSaveModelToBuffer(booster.get(), R"({"format": "json"})", &size, &text));
  const auto model = nlohmann::json::parse(text, text + size);
  Forest forest{.input_count = examples.inputs.columns(), .base = scale.mean};
  for (const auto& tree : model.at("learner").at("gradient_booster").at("model").at("trees")) {
    append_tree(tree, scale.deviation, forest);
  }
  return forest;
}

}  // namespace pampero::learn
