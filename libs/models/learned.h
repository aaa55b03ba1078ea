#pragma once

#include <vector>

#include "learn/forest.h"
#include "learn/linear.h"
#include "learn/mlp.h"
#include "learn/neighbours.h"
#include "learn/network.h"
#include "pampero/v1/learned.pb.h"
#include "weather/columns.h"
#include "weather/ensemble.h"

/// The learners' models as parts of a stored model. Decoding throws InputError for a damaged one.
namespace pampero::models {

[[nodiscard]] v1::LearnedLinear to_proto(const learn::LinearModel& model);
[[nodiscard]] v1::LearnedForest to_proto(const learn::Forest& forest);
[[nodiscard]] v1::LearnedMlp to_proto(const learn::Mlp& model);
[[nodiscard]] v1::LearnedNetwork to_proto(const learn::Network& network);
[[nodiscard]] v1::LearnedQuantiles to_proto(const learn::NeighbourQuantiles& quantiles);

[[nodiscard]] v1::LearnedCommittee to_proto(const learn::Committee& committee);
[[nodiscard]] v1::LearnedColumn to_proto(const weather::Column& column);
[[nodiscard]] v1::LearnedEnsemble to_proto(const weather::Ensemble& ensemble);

[[nodiscard]] learn::Committee from_proto(const v1::LearnedCommittee& stored);
[[nodiscard]] weather::Column from_proto(const v1::LearnedColumn& stored);
[[nodiscard]] weather::Ensemble from_proto(const v1::LearnedEnsemble& stored);
[[nodiscard]] learn::LinearModel from_proto(const v1::LearnedLinear& stored);
[[nodiscard]] learn::Forest from_proto(const v1::LearnedForest& stored);
[[nodiscard]] learn::Mlp from_proto(const v1::LearnedMlp& stored);
[[nodiscard]] learn::Network from_proto(const v1::LearnedNetwork& stored);
[[nodiscard]] learn::NeighbourQuantiles from_proto(const v1::LearnedQuantiles& stored);

/// Of quantiles that the first release kept at 29 levels, those at kLevels.
inline constexpr std::size_t kReleasedLevelCount = 29;
inline constexpr std::array<std::size_t, kLevels.size()> kPlacesOfLevels{
    1, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 25, 27};

/// Throws InputError, with the cure, unless a decoded model is `sound`.
void check_stored_model(bool sound);

template <typename Number>
[[nodiscard]] std::vector<Number> to_vector(const google::protobuf::RepeatedField<Number>& field) {
  return {field.begin(), field.end()};
}

template <typename Number>
void assign(google::protobuf::RepeatedField<Number>* field, const std::vector<Number>& values) {
  field->Assign(values.begin(), values.end());
}

}  // namespace pampero::models
