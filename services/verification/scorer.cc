#include "services/verification/scorer.h"

#include "history/history.h"
#include "scores/rescale.h"
#include "service/codec.h"
#include "service/score_sums.h"

namespace pampero::verification_service {

Scorer::Scorer(const config::Config& config, PairObserver observer)
    : config_(config), subjects_(subjects_of(config)), observer_(std::move(observer)) {}

void Scorer::set_measurements(const std::string& site, const Table& table) {
  observations_[site] = observe(subjects_.at(site), Source::kMeasurements, table);
}

void Scorer::add_estimates(const v1::Measurements& estimates) {
  if (estimates.rows().empty()) return;
  const Subject& subject = subjects_.at(estimates.site());
  // Estimates finer than the site's step are kept until their step is complete.
  v1::Measurements& recent = recent_estimates_[estimates.site()];
  const Time step_end = ceil_to(service::from_proto(estimates.rows(0).time()), subject.site.step);
  if (!recent.rows().empty() &&
      service::from_proto(recent.rows().rbegin()->time()) <= step_end - subject.site.step) {
    recent.Clear();
  }
  recent.MergeFrom(estimates);
  Observations& known = observations_[estimates.site()];
  for (const auto& [target, values] :
       observe(subject, Source::kEstimates, history::to_table(recent))) {
    for (const auto& [time, value] : values) known[target][time] = value;
  }
}

void Scorer::add_image_errors(const v1::ImageErrors& errors, Time from, Time to) {
  scores::Card card = service::from_proto(errors.sums());
  const Time slot = service::from_proto(errors.valid_time());
  const auto outside = [&](const auto& lead) {
    return slot - lead.first < from || slot - lead.first >= to;
  };
  // The bins are not kept by lead, so they count only when every lead does.
  if (std::erase_if(card.by_lead, outside) != 0) card = {.by_lead = card.by_lead};
  cards_[{errors.subject(), {errors.variable(), v1::TRUTH_SATELLITE}, errors.method()}].merge(card);
}

void Scorer::add_forecast(const v1::Forecast& forecast) {
  const Subject& subject = subjects_.at(forecast.site());
  if (forecast.steps().empty() || !subject.can_verify(forecast.variable())) return;
  if (!subject.is_portfolio && subject.site.region.empty()) {
    score(forecast);
    return;
  }
  waiting_until_[service::from_proto(forecast.steps().rbegin()->valid_time())].push_back(
      forecast.id());
  Spool::Ticket& ticket = waiting_[forecast.id()];
  std::ignore = spool_.take(std::exchange(ticket, spool_.put(forecast.SerializeAsString())));
}

void Scorer::settle(Time time) {
  v1::Forecast forecast;
  while (!waiting_until_.empty() && waiting_until_.begin()->first < time) {
    for (const std::string& id : waiting_until_.begin()->second) {
      auto waiting = waiting_.extract(id);
      if (!waiting) continue;
      service::decode_into(spool_.take(std::move(waiting.mapped())), forecast);
      score(forecast);
    }
    waiting_until_.erase(waiting_until_.begin());
  }
}

void Scorer::forget_estimates(Time time) {
  for (auto& [id, observations] : observations_) {
    const config::Site& site = subjects_.at(id).site;
    for (auto& [target, values] : observations) {
      if (target.truth != v1::TRUTH_SATELLITE) continue;
      values.erase(values.begin(), values.lower_bound(time - site.horizon - site.step));
    }
  }
}

void Scorer::score(const v1::Forecast& forecast) {
  std::vector<ScoredStep> scored;
  scored.reserve(forecast.steps_size());
  for (const auto& [target, values] : observations_[forecast.site()]) {
    if (target.variable != forecast.variable()) continue;
    const CardKey key{forecast.site(), target, forecast.method()};
    scores::Card& card = cards_[key];
    scored.clear();
    for (const v1::Step& step : forecast.steps()) {
      const auto value = values.find(service::from_proto(step.valid_time()));
      if (value == values.end()) continue;
      scored.push_back({value->first, make_pair(forecast, step, value->second)});
      card.add(lead_of(forecast, step), scored.back().pair);
    }
    if (observer_ && !scored.empty()) observer_(key, forecast, scored);
  }
}

std::string total_of(const config::Config& config, const std::string& site) {
  const config::Site* known = config.find_site(site);
  if (known == nullptr) return "";
  return known->kind == config::SiteKind::kWind ? "(all wind farms)" : "(all solar sites)";
}

std::vector<v1::Scorecard> Scorer::scorecards() const {
  struct Total {
    scores::Card card;
    int sites = 0;
  };
  std::map<CardKey, Total> totals;
  std::vector<v1::Scorecard> single;
  for (const auto& [key, card] : cards_) {
    v1::Scorecard scorecard = to_scorecard(key, card, capacity_of(config_, key.site));
    if (!scorecard.has_all_leads()) continue;
    if (const std::string name = total_of(config_, key.site); !name.empty()) {
      Total& total = totals[{name, key.target, key.method}];
      const double capacity = scorecard.capacity_mw();
      total.card.merge(scores::rescaled(card, capacity > 0 ? 1 / capacity : 1));
      ++total.sites;
    }
    single.push_back(std::move(scorecard));
  }

  std::vector<v1::Scorecard> all;
  for (const auto& [key, total] : totals) {
    if (total.sites < 2) continue;
    all.push_back(to_scorecard(key, total.card, 1));
  }
  std::ranges::move(single, std::back_inserter(all));
  return all;
}

}  // namespace pampero::verification_service
