#include "models/learned.h"

namespace pampero::models {
namespace {

learn::QuantileForest restore_similar(const v1::LearnedCommittee& stored) {
  learn::QuantileForest similar{from_proto(stored.similar()),
                                {0},
                                {stored.targets().begin(), stored.targets().end()},
                                stored.least(),
                                stored.most()};
  for (const auto size : stored.leaf_sizes()) {
    check_stored_model(size > 0 && size <= similar.targets.size() - similar.starts.back());
    similar.starts.push_back(similar.starts.back() + size);
  }
  for (const auto& node : similar.trees.nodes) {
    check_stored_model(
        node.left != 0 ||
        (node.value >= 0 && node.value < static_cast<float>(stored.leaf_sizes_size())));
  }
  check_stored_model(similar.empty() || similar.trees.input_count == stored.forest().input_count());
  return similar;
}

}  // namespace

v1::LearnedCommittee to_proto(const learn::Committee& committee) {
  v1::LearnedCommittee stored;
  *stored.mutable_forest() = to_proto(committee.forest);
  for (const auto& network : committee.networks) *stored.add_networks() = to_proto(network);
  stored.set_tree_share(committee.tree_share);
  const learn::QuantileForest& similar = committee.similar;
  *stored.mutable_similar() = to_proto(similar.trees);
  for (std::size_t i = 1; i < similar.starts.size(); ++i)
    stored.add_leaf_sizes(similar.starts[i] - similar.starts[i - 1]);
  stored.mutable_targets()->assign(similar.targets.begin(), similar.targets.end());
  stored.set_least(similar.least);
  stored.set_most(similar.most);
  stored.set_similar_share(committee.similar_share);
  return stored;
}

learn::Committee from_proto(const v1::LearnedCommittee& stored) {
  learn::Committee committee{from_proto(stored.forest()),
                             {},
                             stored.tree_share(),
                             restore_similar(stored),
                             stored.similar_share()};
  for (const auto& network : stored.networks()) {
    check_stored_model(network.levels_size() == std::ssize(kLevels) && !network.layers().empty() &&
                       network.input_scales_size() ==
                           static_cast<int>(committee.forest.input_count));
    committee.networks.push_back(from_proto(network));
  }
  return committee;
}

v1::LearnedColumn to_proto(const weather::Column& column) {
  v1::LearnedColumn stored;
  stored.set_name(column.name);
  stored.set_shape(std::to_underlying(column.shape));
  return stored;
}

weather::Column from_proto(const v1::LearnedColumn& stored) {
  check_stored_model(stored.shape() <= std::to_underlying(weather::Column::Shape::kSparse));
  return {stored.name(), static_cast<weather::Column::Shape>(stored.shape())};
}

v1::LearnedEnsemble to_proto(const weather::Ensemble& ensemble) {
  const weather::Learner& learner = ensemble.learner;
  v1::LearnedEnsemble stored;
  stored.set_residual(learner.link == weather::Link::kResidual);
  stored.set_sites(learner.sites);
  assign(stored.mutable_inputs(), learner.inputs);
  *stored.mutable_committee() = to_proto(learner.committee);
  stored.set_detail(learner.detail);
  stored.set_intercept(learner.intercept);
  stored.set_slope(learner.slope);
  stored.set_trust(learner.trust);
  *stored.mutable_correction() = to_proto(ensemble.correction.model);
  assign(stored.mutable_narrowing_hours(), ensemble.correction.hours);
  assign(stored.mutable_narrowing(), ensemble.correction.narrowing);
  *stored.mutable_refinement() = to_proto(ensemble.correction.refinement);
  stored.set_refinement_trust(ensemble.correction.trust);
  *stored.mutable_errors() = to_proto(ensemble.errors);
  stored.set_widening(ensemble.widening);
  stored.set_rmse(ensemble.rmse);
  stored.set_memory_hours(ensemble.memory_hours);
  stored.set_ceiling(ensemble.ceiling);
  assign(stored.mutable_sharpening(), ensemble.sharpening);
  return stored;
}

weather::Ensemble from_proto(const v1::LearnedEnsemble& stored) {
  weather::Ensemble ensemble{
      {stored.residual() ? weather::Link::kResidual : weather::Link::kAngle, stored.sites(),
       to_vector(stored.inputs()), from_proto(stored.committee()), stored.detail(),
       stored.intercept(), stored.slope(), stored.trust()},
      {from_proto(stored.correction()), to_vector(stored.narrowing_hours()),
       to_vector(stored.narrowing()), from_proto(stored.refinement()), stored.refinement_trust()},
      from_proto(stored.errors()),
      stored.widening(),
      stored.rmse(),
      stored.memory_hours(),
      stored.ceiling(),
      to_vector(stored.sharpening())};
  const weather::Learner& learner = ensemble.learner;
  const weather::Correction& correction = ensemble.correction;
  check_stored_model(!learner.empty() && !ensemble.errors.empty() && ensemble.rmse > 0 &&
                     learner.committee.forest.input_count ==
                         learner.inputs.size() + (learner.sites > 1 ? learner.sites : 0) &&
                     correction.hours.size() == correction.narrowing.size() &&
                     (correction.hours.empty() ||
                      correction.model.coefficients.size() == weather::Correction::kTerms));
  return ensemble;
}

}  // namespace pampero::models
