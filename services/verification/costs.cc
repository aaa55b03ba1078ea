#include "services/verification/costs.h"

#include <fmt/core.h>

#include <algorithm>

#include "service/codec.h"
#include "services/verification/scorer.h"

namespace pampero::verification_service {
namespace {

void add_loss(Comparison::Loss& sum, const Comparison::Loss& part) {
  sum.weight += part.weight;
  sum.value += part.value;
}

void set_cost(v1::Score& score, const Comparison::Loss& sum) {
  if (sum.weight > 0) score.set_imbalance_cost_per_mwh(sum.value / sum.weight);
}

}  // namespace

std::optional<Comparison::Loss> Costs::add(const CardKey& key, const scores::Pair& pair,
                                           Duration lead, Duration step, Time decided,
                                           Time valid_time) {
  ++pairs_;
  first_ = std::min(first_, valid_time - step);
  last_ = std::max(last_, valid_time);
  const auto prices = prices_.over(valid_time - step, valid_time);
  if (!prices) {
    ++unpriced_;
    return std::nullopt;
  }
  const double made_mwh = pair.measured * to_hours(step);
  const auto cost_of = [&](double scheduled_mw) {
    return scores::imbalance_cost(*prices, scheduled_mw * to_hours(step), made_mwh);
  };
  const Comparison::Loss loss{made_mwh, cost_of(pair.mean)};
  const std::string total = total_of(*config_, key.site);
  add_loss(by_lead_[key][lead], loss);
  if (!total.empty()) add_loss(by_lead_[{total, key.target, key.method}][lead], loss);
  if (!is_missing(pair.reference) && pair.reference_method != key.method) {
    references_.add(key, total, std::string(pair.reference_method), decided, valid_time,
                    {made_mwh, cost_of(pair.reference), loss.value});
  }
  return loss;
}

void Costs::fill(v1::Scorecard& card) const {
  const auto found = by_lead_.find({card.site(), {card.variable(), card.truth()}, card.method()});
  if (found == by_lead_.end()) return;
  Comparison::Loss all;
  for (v1::Score& score : *card.mutable_by_lead()) {
    const auto sum = found->second.find(service::from_proto(score.lead()));
    if (sum == found->second.end()) continue;
    set_cost(score, sum->second);
    add_loss(all, sum->second);
  }
  set_cost(*card.mutable_all_leads(), all);
}

std::string Costs::describe_gaps() const {
  if (pairs_ == 0) return "no forecast of power has a measurement, so the prices are not used";
  if (unpriced_ == 0) return "";
  return fmt::format("{} of the {} pairs of power have no price, and count in no cost: {}",
                     unpriced_, pairs_, prices_.describe_cover(first_, last_));
}

}  // namespace pampero::verification_service
