#include "tools/pampero/scoring.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <functional>
#include <set>

#include "formats/forecasts/write_scores.h"
#include "formats/report/write_report.h"
#include "service/codec.h"
#include "tools/pampero/scorecard_table.h"
#include "tools/pampero/terminal.h"
#include "tools/pampero/verdicts.h"

namespace pampero::cli {
namespace {

using verification_service::CardKey;

constexpr std::size_t kPairsSampled = 1000;
/// Keeps report.html small enough to send.
constexpr std::size_t kMostSitesReported = 40;

/// Power first, then irradiance, then reflectance; meters before the satellite.
int importance(const v1::Scorecard& card) {
  const int variable = card.variable() == v1::VARIABLE_POWER ? 0 : card.variable();
  return 2 * variable + (card.truth() == v1::TRUTH_SATELLITE ? 1 : 0);
}

void order_within_sites(std::vector<v1::Scorecard>& cards) {
  for (auto begin = cards.begin(); begin != cards.end();) {
    const auto end = std::find_if(begin, cards.end(),
                                  [&](const auto& card) { return card.site() != begin->site(); });
    std::ranges::stable_sort(begin, end, {}, importance);
    begin = end;
  }
}

}  // namespace

Scoring::Scoring(const config::Config& config, const replay::Inputs& inputs, MarketTerms terms)
    : config_(config),
      scorer_(config, std::bind_front(&Scoring::on_pairs, this)),
      inputs_(inputs),
      gate_(std::move(terms.gate)) {
  if (gate_) gate_keeper_.emplace(config, *gate_);
  if (terms.prices) costs_.emplace(config, *std::move(terms.prices));
  for (std::size_t i = 0; i < config.sites.size(); ++i) {
    scorer_.set_measurements(config.sites[i].id, inputs.tables[i].measurements);
  }
}

void Scoring::compare(const v1::Forecast& forecast) {
  if (!compared_[forecast.site()].insert(forecast.method()).second) return;
  by_error_.enter(forecast.site(), forecast.method());
  by_cost_.enter(forecast.site(), forecast.method());
}

void Scoring::add_forecast(const v1::Forecast& forecast) {
  notices_.add(forecast, market::step_of(config_, forecast));
  if (gate_keeper_) {
    gate_keeper_->add(forecast);
  } else {
    scorer_.add_forecast(forecast);
  }
}

void Scoring::settle(Time time) {
  // Forgetting looks at every site.
  constexpr Duration kLeastAdvance = std::chrono::minutes{10};
  if (time < settled_ + kLeastAdvance) return;
  settled_ = time;
  scorer_.settle(time);
  notices_.close_steps(time);
  if (!gate_keeper_) scorer_.forget_estimates(time);
}

bool Scoring::may_be_reported(const std::string& site) {
  if (config_.find_site(site) == nullptr) return true;
  if (first_sites_.size() == kMostSitesReported && site > *first_sites_.rbegin()) return false;
  first_sites_.insert(site);
  if (first_sites_.size() > kMostSitesReported) {
    const std::string last = first_sites_.extract(std::prev(first_sites_.end())).value();
    std::erase_if(samples_, [&](const auto& sample) { return sample.first.site == last; });
  }
  return true;
}

void Scoring::on_pairs(const CardKey& key, const v1::Forecast& forecast,
                       std::span<const verification_service::Scorer::ScoredStep> steps) {
  const std::string total = verification_service::total_of(config_, key.site);
  Sample* own = may_be_reported(key.site) ? &samples_[key] : nullptr;
  Sample& of_total = samples_[{total, key.target, key.method}];
  const Time first = steps.front().valid_time;
  auto& span = scored_spans_.try_emplace(key.site, first, first).first->second;
  const Duration length = market::step_of(config_, forecast);
  const Time issued = service::from_proto(forecast.issue_time());
  const auto methods = compared_.find(key.site);
  const bool has_rivals = methods != compared_.end() && methods->second.size() > 1;

  for (const auto& [time, pair] : steps) {
    if (own != nullptr) sample(*own, pair, 1);
    sample(of_total, pair, forecast.capacity_mw() > 0 ? forecast.capacity_mw() : 1);
    span = {std::min(span.first, time), std::max(span.second, time)};
    // Under a gate, forecasts are rivals whenever each was issued.
    const Time decided = gate_ ? gate_->closure_for(time - length) : issued;
    if (has_rivals)
      by_error_.add(key, total, decided, time, {1, std::pow(pair.mean - pair.measured, 2)});
    if (!costs_ || key.target.variable != v1::VARIABLE_POWER) continue;
    const auto cost = costs_->add(key, pair, time - issued, length, decided, time);
    if (cost && has_rivals) by_cost_.add(key, total, decided, time, *cost);
  }
}

void Scoring::pass_gate(v1::Report& report) {
  auto runs = gate_keeper_->take();
  const std::string closure = gate_->describe();
  if (runs.empty()) {
    spdlog::warn(
        "no forecast was known by {}. A day ahead takes a `horizon` of 36 hours or more; check "
        "--issued-by",
        closure);
  }
  for (const v1::Forecast& run : runs) scorer_.add_forecast(run);
  report.add_notes(
      fmt::format("Each step is scored once, by the last forecast known at {}.", closure));
}

void Scoring::add_comparison(const std::filesystem::path& out, v1::Report& report) const {
  const auto verdicts = by_error_.verdicts(scores::LossScore::kRootMean);
  if (!verdicts.empty()) {
    write_comparison(out / "comparison.csv", verdicts);
    *report.add_tables() = comparison_table(verdicts);
  } else if (std::ranges::any_of(compared_, [](const auto& of) { return of.second.size() > 1; })) {
    spdlog::warn("the methods cannot be compared: they share no {}",
                 gate_ ? "valid time"
                       : "issue time and valid time; --issued-by compares runs of other times");
  }
}

void Scoring::add_money(const std::filesystem::path& out, v1::Report& report) const {
  if (const std::string gaps = costs_->describe_gaps(); !gaps.empty()) {
    spdlog::warn("{}", gaps);
    report.add_notes(fmt::format("Prices: {}.", gaps));
  }
  auto verdicts = by_cost_.verdicts(scores::LossScore::kMean);
  for (auto& verdict : costs_->against_references()) {
    verdict.baseline += " (reference)";
    verdicts.push_back(std::move(verdict));
  }
  write_savings(out / "savings.csv", verdicts);
  if (!verdicts.empty()) *report.add_tables() = savings_table(verdicts);
}

void Scoring::sample(Sample& reservoir, const scores::Pair& pair, double unit) {
  const std::size_t place = random_.index(++reservoir.seen);
  if (reservoir.pairs.size() < kPairsSampled) {
    reservoir.pairs.emplace_back(pair.measured / unit, pair.mean / unit);
  } else if (place < kPairsSampled) {
    reservoir.pairs[place] = {pair.measured / unit, pair.mean / unit};
  }
}

void Scoring::add_cards(v1::Report& report, const std::vector<v1::Scorecard>& scorecards) {
  std::set<std::string> reported;
  for (const auto& scorecard : scorecards) {
    // Totals, portfolios and regions are few, and always shown.
    if (config_.find_site(scorecard.site()) != nullptr && !reported.contains(scorecard.site())) {
      if (reported.size() == kMostSitesReported) continue;
      reported.insert(scorecard.site());
    }
    v1::ReportCard& card = *report.add_cards();
    *card.mutable_scorecard() = scorecard;
    for (auto& score : *card.mutable_scorecard()->mutable_by_lead()) score.clear_reliability();
    const CardKey key{
        scorecard.site(), {scorecard.variable(), scorecard.truth()}, scorecard.method()};
    for (const auto& [measured, forecast] : samples_[key].pairs) {
      card.add_measured(measured);
      card.add_forecast(forecast);
    }
  }

  for (const auto& id : reported) {
    const Table& table = inputs_.tables[config_.site_index.at(id)].measurements;
    const auto& [first, last] = scored_spans_.at(id);
    const Table scored =
        table.slice(std::ranges::lower_bound(table.time, first) - table.time.begin(),
                    std::ranges::upper_bound(table.time, last) - table.time.begin());
    for (auto& section : verification_service::quality_sections(config_.site(id), scored)) {
      *report.add_sections() = std::move(section);
    }
  }
}

void Scoring::finish(const std::filesystem::path& out, v1::Report report) {
  // An earlier run's would pass for this one's.
  for (const char* name : {"comparison.csv", "savings.csv"}) {
    std::error_code absent;
    std::filesystem::remove(out / name, absent);
  }
  if (gate_keeper_) pass_gate(report);
  scorer_.settle();
  auto scorecards = scorer_.scorecards();
  if (gate_) {
    // A region's images are scored at every lead, and know no gate.
    std::erase_if(scorecards, [&](const auto& card) {
      return !scored_spans_.contains(card.site()) && !card.site().starts_with("(all ");
    });
  }
  add_comparison(out, report);
  if (costs_) {
    for (v1::Scorecard& card : scorecards) costs_->fill(card);
    add_money(out, report);
  }
  if (auto table = notices_.table()) *report.add_tables() = *std::move(table);
  order_within_sites(scorecards);
  if (scorecards.empty()) {
    spdlog::warn(
        "nothing could be scored: no forecast has a measurement or a later scan by daylight");
    report.add_notes("Nothing could be scored: no forecast has a measurement or a later scan.");
  }
  add_cards(report, scorecards);
  formats::write_scores(out / "scores.csv", scorecards, costs_.has_value());
  formats::write_report(out / "report.html", report);
  print_scorecards(scorecards);
  for (const auto& table : report.tables()) print_table(table);
  fmt::print("The results are in {}: open report.html, or read scores.csv.\n", out.string());
}

}  // namespace pampero::cli
