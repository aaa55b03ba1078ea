#include "services/verification/truth.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/resample.h"
#include "history/screening.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "sun/interval.h"

namespace pampero::verification_service {
namespace {

/// Daylight is a sun more than 5° high in the middle of the step, as in most published scores.
const double kLeastCosZenith = std::cos(radians(85));

constexpr std::array kScoredVariables{v1::VARIABLE_POWER, v1::VARIABLE_GHI, v1::VARIABLE_GTI,
                                      v1::VARIABLE_REFLECTANCE};

bool is_solar(const config::Site& site) { return site.kind != config::SiteKind::kWind; }

/// A portfolio of plants has the daylight of its first one; with any wind in it, it has no night.
Subject portfolio_subject(const config::Config& config, const config::Portfolio& portfolio) {
  Subject subject{.site = {.id = portfolio.id,
                           .kind = config::SiteKind::kPv,
                           .location = config.site(portfolio.sites.front()).location,
                           .step = portfolio.step,
                           .capacity_mw = capacity_of(config, portfolio.id)},
                  .is_portfolio = true};
  for (const auto& id : portfolio.sites) {
    if (!is_solar(config.site(id))) subject.site.kind = config::SiteKind::kWind;
  }
  return subject;
}

/// Adds the rows by daylight. `ghi` gives their clearness, where it is known.
void add_observations(std::map<Time, Observation>& observations, const Subject& subject,
                      const std::vector<Time>& times, std::span<const double> values,
                      std::span<const double> ghi) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (is_missing(values[i]) || !subject.scores_at(times[i])) continue;
    Observation& observation = observations[times[i]] = {.value = values[i]};
    if (!is_solar(subject.site)) continue;
    const sun::MeanSky sky = sun::mean_sky(times[i], subject.site.step, *subject.site.location);
    observation.cos_zenith = sky.cos_zenith;
    if (!ghi.empty()) observation.clearness = ghi[i] / sky.extraterrestrial;
  }
}

}  // namespace

bool Subject::scores_at(Time time) const {
  return !is_solar(site) ||
         sun::position(time - site.step / 2, *site.location).cos_zenith > kLeastCosZenith;
}

bool Subject::can_verify(v1::Variable variable) const {
  if (variable == v1::VARIABLE_POWER) {
    return is_portfolio || (site.measurements && site.capacity_mw > 0);
  }
  return is_solar(site) &&
         (site.measurements || (!site.region.empty() && variable != v1::VARIABLE_GTI));
}

Duration Subject::reach() const {
  return site.measurements ? history::reach_of_screening(site) : site.step;
}

Subjects subjects_of(const config::Config& config) {
  Subjects subjects;
  for (const auto& site : config.sites) subjects[site.id] = {.site = site};
  for (const auto& portfolio : config.portfolios) {
    subjects[portfolio.id] = portfolio_subject(config, portfolio);
  }
  return subjects;
}

double capacity_of(const config::Config& config, std::string_view id) {
  if (const config::Site* site = config.find_site(id)) return site->capacity_mw;
  double capacity = 0;
  if (const config::Portfolio* portfolio = config.find_portfolio(id)) {
    for (const auto& member : portfolio->sites) capacity += config.site(member).capacity_mw;
  }
  return capacity;
}

Observations observe(const Subject& subject, Source source, const Table& table) {
  Observations all;
  if (table.empty()) return all;
  if (source == Source::kMeasurements) {
    for (const v1::Variable variable : kScoredVariables) {
      const std::string_view column = service::variable_name(variable);
      if (!table.has(column) || !subject.can_verify(variable)) continue;
      add_observations(all[{variable, v1::TRUTH_MEASUREMENTS}], subject, table.time,
                       history::screen(subject.site, table, column).keep_good(table.column(column)),
                       table.column("ghi"));
    }
  } else if (subject.is_portfolio) {
    add_observations(all[{v1::VARIABLE_POWER, v1::TRUTH_MEASUREMENTS}], subject, table.time,
                     table.column("power"), {});
  } else {
    // Reflectance is of an instant, and so is not averaged over the site's step as GHI is.
    add_observations(all[{v1::VARIABLE_REFLECTANCE, v1::TRUTH_SATELLITE}], subject, table.time,
                     table.column("reflectance"), table.column("satellite_ghi"));
    const Table means = resample(table, subject.site.step);
    add_observations(all[{v1::VARIABLE_GHI, v1::TRUTH_SATELLITE}], subject, means.time,
                     means.column("satellite_ghi"), means.column("satellite_ghi"));
  }
  return all;
}

std::vector<v1::FitSection> quality_sections(const config::Site& site, const Table& table) {
  const Subject subject{.site = site};
  std::vector<v1::FitSection> sections;
  for (const v1::Variable variable : kScoredVariables) {
    const std::string_view column = service::variable_name(variable);
    if (!table.has(column) || !subject.can_verify(variable)) continue;
    v1::FitSection& section = sections.emplace_back();
    section.set_subject(site.id);
    section.set_title(fmt::format("measurements of {} in the scored period", column));
    const quality::Flags flags = history::screen(site, table, column);
    std::map<quality::Flag, int> counts;
    for (std::size_t i = 0; i < table.size(); ++i) {
      if (subject.scores_at(table.time[i])) ++counts[flags[i]];
    }
    for (const auto& [flag, count] : counts) {
      section.set_records(section.records() + count);
      if (flag == quality::Flag::kGood) continue;
      v1::Removal& removal = *section.add_removals();
      removal.set_reason(std::string(quality::name(flag)));
      removal.set_count(count);
    }
    if (section.removals().empty()) {
      section.add_notes(fmt::format("All {} passed quality control.", section.records()));
    }
  }
  return sections;
}

scores::Pair make_pair(const v1::Forecast& forecast, const v1::Step& step,
                       const Observation& observation) {
  constexpr double kLargeIrradiance = 1000;
  double scale = forecast.variable() == v1::VARIABLE_REFLECTANCE ? 1 : kLargeIrradiance;
  if (forecast.capacity_mw() > 0) scale = forecast.capacity_mw();
  const auto span_of = [](const auto& list) { return std::span(list.data(), list.size()); };
  return {.measured = observation.value,
          .mean = step.mean(),
          .lower = step.has_lower() ? step.lower() : kMissing,
          .upper = step.has_upper() ? step.upper() : kMissing,
          .levels = span_of(forecast.quantile_levels()),
          .quantiles = span_of(step.quantiles()),
          .reference = step.has_reference() ? step.reference() : kMissing,
          .reference_method = forecast.reference_method(),
          .scale = scale,
          .cos_zenith = observation.cos_zenith,
          .clearness = observation.clearness};
}

Duration lead_of(const v1::Forecast& forecast, const v1::Step& step) {
  return service::from_proto(step.valid_time()) - service::from_proto(forecast.issue_time());
}

}  // namespace pampero::verification_service
