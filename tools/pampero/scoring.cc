#include "tools/pampero/scoring.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <set>

#include "formats/forecasts/write_scores.h"
#include "formats/report/write_report.h"
#include "service/codec.h"
#include "tools/pampero/scorecard_table.h"
#include "tools/pampero/terminal.h"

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

Scoring::Scoring(const config::Config& config, const Inputs& inputs,
                 verification_service::Scorer::PairObserver observer)
    : config_(config),
      scorer_(
          config,
          [this, observer = std::move(observer)](const CardKey& key, const v1::Forecast& forecast,
                                                 const v1::Step& step, const scores::Pair& pair) {
            sample(key, pair, 1);
            sample({verification_service::total_of(config_, key.site), key.target, key.method},
                   pair, forecast.capacity_mw() > 0 ? forecast.capacity_mw() : 1);
            const Time time = service::from_proto(step.valid_time());
            auto& span = scored_spans_.try_emplace(key.site, time, time).first->second;
            span = {std::min(span.first, time), std::max(span.second, time)};
            if (observer) observer(key, forecast, step, pair);
          }),
      inputs_(inputs) {
  for (std::size_t i = 0; i < config.sites.size(); ++i) {
    scorer_.set_measurements(config.sites[i].id, inputs.tables[i].measurements);
  }
}

void Scoring::sample(const CardKey& key, const scores::Pair& pair, double unit) {
  Sample& reservoir = samples_[key];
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
  scorer_.settle();
  auto scorecards = scorer_.scorecards();
  order_within_sites(scorecards);
  if (scorecards.empty()) {
    spdlog::warn(
        "nothing could be scored: no forecast has a measurement or a later scan by daylight");
    report.add_notes("Nothing could be scored: no forecast has a measurement or a later scan.");
  }
  add_cards(report, scorecards);
  formats::write_scores(out / "scores.csv", scorecards);
  formats::write_report(out / "report.html", report);
  print_scorecards(scorecards);
  for (const auto& table : report.tables()) print_table(table);
  fmt::print("The results are in {}: open report.html, or read scores.csv.\n", out.string());
}

}  // namespace pampero::cli
