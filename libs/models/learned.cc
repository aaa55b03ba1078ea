#include "models/learned.h"

#include "core/error.h"

namespace pampero::models {
namespace {

template <typename Model, typename Stored>
void store_scales(const Model& model, Stored& stored) {
  const auto fill = [](const learn::Scale& scale, v1::LearnedScale* to) {
    to->set_mean(scale.mean);
    to->set_deviation(scale.deviation);
  };
  for (const auto& scale : model.input_scales) fill(scale, stored.add_input_scales());
  fill(model.output_scale, stored.mutable_output_scale());
}

template <typename Stored, typename Model>
void restore_scales(const Stored& stored, Model& model) {
  for (const auto& scale : stored.input_scales()) {
    model.input_scales.push_back({scale.mean(), scale.deviation()});
  }
  model.output_scale = {stored.output_scale().mean(), stored.output_scale().deviation()};
}

}  // namespace

void check_stored_model(bool sound) {
  if (!sound) throw InputError("a stored model is damaged; run `pampero fit` to replace it");
}

v1::LearnedLinear to_proto(const learn::LinearModel& model) {
  v1::LearnedLinear stored;
  assign(stored.mutable_coefficients(), model.coefficients);
  stored.set_intercept(model.intercept);
  return stored;
}

learn::LinearModel from_proto(const v1::LearnedLinear& stored) {
  return {to_vector(stored.coefficients()), stored.intercept()};
}

v1::LearnedForest to_proto(const learn::Forest& forest) {
  v1::LearnedForest stored;
  stored.set_input_count(forest.input_count);
  stored.set_base(forest.base);
  assign(stored.mutable_roots(), forest.roots);
  for (const auto& node : forest.nodes) {
    stored.add_left_offsets(node.left == 0 ? 0 : node.left - stored.values_size());
    stored.add_splits(2 * node.input + (node.missing_goes_left ? 1 : 0));
    stored.add_values(node.value);
  }
  return stored;
}

learn::Forest from_proto(const v1::LearnedForest& stored) {
  const int count = stored.values_size();
  check_stored_model(stored.left_offsets_size() == count && stored.splits_size() == count);
  learn::Forest forest{stored.input_count(), stored.base(), to_vector(stored.roots())};
  forest.nodes.reserve(count);
  for (int i = 0; i < count; ++i) {
    const std::uint32_t offset = stored.left_offsets(i);
    const std::uint32_t input = stored.splits(i) / 2;
    check_stored_model(offset == 0 ||
                       (std::int64_t{i} + offset + 1 < count && input < forest.input_count));
    forest.nodes.push_back({.value = stored.values(i),
                            .left = offset == 0 ? 0 : i + offset,
                            .input = static_cast<std::uint16_t>(input),
                            .missing_goes_left = stored.splits(i) % 2 == 1});
  }
  for (const auto root : forest.roots) check_stored_model(root < forest.nodes.size());
  return forest;
}

v1::LearnedMlp to_proto(const learn::Mlp& model) {
  v1::LearnedMlp stored;
  stored.set_logistic(model.activation == learn::Activation::kLogistic);
  store_scales(model, stored);
  assign(stored.mutable_weights(), model.weights);
  return stored;
}

learn::Mlp from_proto(const v1::LearnedMlp& stored) {
  learn::Mlp model{
      .activation = stored.logistic() ? learn::Activation::kLogistic : learn::Activation::kTanh,
      .weights = to_vector(stored.weights())};
  restore_scales(stored, model);
  check_stored_model(model.weights.empty() ||
                     model.weights.size() % (model.input_scales.size() + 2) == 1);
  return model;
}

v1::LearnedNetwork to_proto(const learn::Network& network) {
  v1::LearnedNetwork stored;
  store_scales(network, stored);
  assign(stored.mutable_levels(), network.levels);
  for (const auto& layer : network.layers) {
    auto* added = stored.add_layers();
    assign(added->mutable_weights(), layer.weights);
    assign(added->mutable_biases(), layer.biases);
  }
  return stored;
}

learn::Network from_proto(const v1::LearnedNetwork& stored) {
  learn::Network network{.levels = to_vector(stored.levels())};
  restore_scales(stored, network);
  std::size_t width = network.input_scales.size();
  for (const auto& layer : stored.layers()) {
    const auto& added = network.layers.emplace_back(
        learn::Network::Layer{to_vector(layer.weights()), to_vector(layer.biases())});
    check_stored_model(!added.biases.empty() &&
                       added.weights.size() == width * added.biases.size());
    width = added.biases.size();
  }
  check_stored_model(network.layers.empty() || width == 1 + network.levels.size());
  return network;
}

v1::LearnedQuantiles to_proto(const learn::NeighbourQuantiles& quantiles) {
  v1::LearnedQuantiles stored;
  assign(stored.mutable_knots(), quantiles.knots);
  assign(stored.mutable_second_knots(), quantiles.second_knots);
  assign(stored.mutable_values(), quantiles.values);
  return stored;
}

learn::NeighbourQuantiles from_proto(const v1::LearnedQuantiles& stored) {
  learn::NeighbourQuantiles quantiles{to_vector(stored.knots()), to_vector(stored.second_knots()),
                                      to_vector(stored.values())};
  const std::size_t cells = quantiles.knots.size() * quantiles.second_knots.size();
  if (quantiles.values.size() == cells * kReleasedLevelCount) {
    quantiles.values.clear();
    for (std::size_t cell = 0; cell < cells; ++cell) {
      for (const auto place : kPlacesOfLevels) {
        quantiles.values.push_back(
            stored.values(static_cast<int>(cell * kReleasedLevelCount + place)));
      }
    }
  }
  check_stored_model(quantiles.values.size() == cells * kLevels.size());
  return quantiles;
}

}  // namespace pampero::models
