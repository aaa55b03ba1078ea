#include "services/verification/scorecard.h"

#include <cmath>

#include "service/codec.h"

namespace pampero::verification_service {
namespace {

v1::Score to_score(const scores::Sums& sums, const std::string& reference) {
  v1::Score score;
  const auto set_if_known = [&](void (v1::Score::*set)(double), double value) {
    if (std::isfinite(value)) (score.*set)(value);
  };
  score.set_pairs(std::llround(sums.errors.count));
  score.set_mean_measured(sums.errors.mean_measured());
  score.set_bias(sums.errors.bias());
  score.set_mae(sums.errors.mae());
  score.set_rmse(sums.errors.rmse());
  score.set_sde(sums.errors.sde());
  set_if_known(&v1::Score::set_mape, sums.errors.mape());

  if (const auto found = sums.references.find(reference); found != sums.references.end()) {
    score.set_reference_method(reference);
    score.set_reference_pairs(std::llround(found->second.count));
    set_if_known(&v1::Score::set_reference_rmse, found->second.reference_rmse());
    set_if_known(&v1::Score::set_skill, found->second.skill());
    set_if_known(&v1::Score::set_mae_skill, found->second.mae_skill());
  }

  set_if_known(&v1::Score::set_pinball, sums.distribution.mean_pinball());
  set_if_known(&v1::Score::set_crps, sums.distribution.mean_crps());
  set_if_known(&v1::Score::set_coverage, sums.distribution.coverage());
  set_if_known(&v1::Score::set_width, sums.distribution.mean_width());
  for (const scores::Tally& tally : sums.distribution.reliability) {
    if (tally.count <= 0) continue;
    v1::Reliability& point = *score.add_reliability();
    point.set_level(tally.level);
    point.set_observed(tally.below / tally.count);
  }
  return score;
}

void add_bins(std::span<const scores::ErrorSums> bins,
              google::protobuf::RepeatedPtrField<v1::BinScore>* list) {
  const auto count = static_cast<double>(bins.size());
  for (int i = 0; i < std::ssize(bins); ++i) {
    if (bins[i].count <= 0) continue;
    v1::BinScore& bin = *list->Add();
    bin.set_from(i / count);
    bin.set_to((i + 1) / count);
    bin.set_pairs(std::llround(bins[i].count));
    bin.set_bias(bins[i].bias());
    bin.set_mae(bins[i].mae());
    bin.set_rmse(bins[i].rmse());
  }
}

}  // namespace

v1::Scorecard to_scorecard(const CardKey& key, const scores::Card& card, double capacity_mw) {
  v1::Scorecard scorecard;
  scorecard.set_site(key.site);
  scorecard.set_variable(key.target.variable);
  scorecard.set_method(key.method);
  scorecard.set_truth(key.target.truth);
  if (key.target.variable == v1::VARIABLE_POWER) scorecard.set_capacity_mw(capacity_mw);

  const scores::Sums all = card.all_leads();
  if (all.errors.count <= 0) return scorecard;
  const std::string reference = all.main_reference();
  *scorecard.mutable_all_leads() = to_score(all, reference);
  for (const auto& [lead, sums] : card.by_lead) {
    if (sums.errors.count <= 0) continue;
    v1::Score& score = *scorecard.add_by_lead() = to_score(sums, reference);
    *score.mutable_lead() = service::to_proto(lead);
  }
  add_bins(card.by_cos_zenith, scorecard.mutable_by_cos_zenith());
  add_bins(card.by_clearness, scorecard.mutable_by_clearness());
  constexpr int kZeroBin = scores::Card::kErrorBins / 2;
  for (int i = 0; i < scores::Card::kErrorBins; ++i) {
    v1::HistogramBin& bin = *scorecard.add_error_histogram();
    bin.set_centre((i - kZeroBin) * scores::Card::kErrorBinWidth);
    bin.set_pairs(std::llround(card.error_histogram[i]));
  }
  return scorecard;
}

}  // namespace pampero::verification_service
