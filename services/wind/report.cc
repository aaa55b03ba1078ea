#include "services/wind/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "chain/mending_notes.h"
#include "wind/weibull.h"

namespace pampero::wind_service {
namespace {

using Cards = std::map<Method, scores::Card>;
using Cells = std::vector<std::string>;

constexpr std::size_t kMostPoints = 3000;

std::string percent(double share) {
  return is_missing(share) ? "" : fmt::format("{:.1f}", 100 * share);
}

v1::ReportTable& add_table(v1::FitSection& section, std::string title, const Cells& columns) {
  v1::ReportTable& table = *section.add_tables();
  table.set_title(std::move(title));
  table.mutable_columns()->Assign(columns.begin(), columns.end());
  return table;
}

void add_row(v1::ReportTable& table, const Cells& cells) {
  table.add_rows()->mutable_cells()->Assign(cells.begin(), cells.end());
}

/// The ANEMOS protocol (Madsen et al. 2005), whose error is measured - forecast.
void add_scores_table(v1::FitSection& section, std::string title, const Cards& cards) {
  auto& table = add_table(
      section, std::move(title),
      {"method", "NBIAS", "NMAE", "NRMSE", "NSDE", "gain on nielsen", "CRPS", "in 95% interval"});
  for (const auto& [method, card] : cards) {
    const scores::Sums sums = card.all_leads();
    const auto skill = sums.references.find("nielsen");
    add_row(table,
            {std::string(name_of(method)), percent(-sums.errors.bias()), percent(sums.errors.mae()),
             percent(sums.errors.rmse()), percent(sums.errors.sde()),
             percent(skill == sums.references.end() ? kMissing : skill->second.skill()),
             percent(sums.distribution.mean_crps()), percent(sums.distribution.coverage())});
  }
}

void add_lead_table(v1::FitSection& section, const Cards& cards) {
  constexpr std::array kEndsHours{1, 3, 6, 12, 24, 36, 48, 96, 384};
  const auto column_of = [&](Duration lead) {
    return *std::ranges::lower_bound(kEndsHours,
                                     std::min<double>(to_hours(lead), kEndsHours.back()));
  };
  std::map<Method, std::map<int, scores::ErrorSums>> sums;
  for (const auto& [method, card] : cards) {
    for (const auto& [lead, one] : card.by_lead) sums[method][column_of(lead)].merge(one.errors);
  }
  if (sums.empty()) return;
  const auto leads = sums.begin()->second;
  Cells columns{"method"};
  for (const auto& [hours, unused] : leads) columns.push_back(fmt::format("to {} h", hours));
  auto& table = add_table(section, "NRMSE by lead, % of capacity", columns);
  for (auto& [method, by_lead] : sums) {
    Cells cells{std::string(name_of(method))};
    for (const auto& [hours, unused] : leads) cells.push_back(percent(by_lead[hours].rmse()));
    add_row(table, cells);
  }
}

void add_histogram_table(v1::FitSection& section, const Cards& cards) {
  constexpr std::array kEdges{-0.275, -0.125, -0.025, 0.025, 0.125, 0.275};
  auto& table =
      add_table(section, "% of errors (measured - forecast) by their size in % of capacity",
                {"method", "under -27.5", "to -12.5", "to -2.5", "to 2.5", "to 12.5", "to 27.5",
                 "over 27.5"});
  for (const auto& [method, card] : cards) {
    std::array<double, kEdges.size() + 1> counts{};
    for (int bin = 0; bin < scores::Card::kErrorBins; ++bin) {
      const double error = 1 - bin * scores::Card::kErrorBinWidth;
      counts[std::ranges::lower_bound(kEdges, error) - kEdges.begin()] += card.error_histogram[bin];
    }
    Cells cells{std::string(name_of(method))};
    const double total = std::reduce(counts.begin(), counts.end());
    for (const double count : counts) cells.push_back(percent(count / total));
    add_row(table, cells);
  }
}

void add_comparison(v1::FitSection& section, const wind::Comparison& comparison) {
  section.add_notes(fmt::format(
      "The methods are compared on {} runs from {} on, after a fit on the 80% of the history "
      "before. The stored model is fitted on all of it.",
      comparison.runs, format_time(comparison.test_from)));
  add_scores_table(section, "Scores in %, of capacity for errors (measured - forecast)",
                   comparison.forecast_wind);
  add_lead_table(section, comparison.forecast_wind);
  add_histogram_table(section, comparison.forecast_wind);
  if (!comparison.known_wind.empty()) {
    add_scores_table(section, "The same scores with the measured wind in place of the forecast",
                     comparison.known_wind);
  }
}

void add_power_curve(v1::FitSection& section, const config::Site& site, const wind::ModelFit& fit) {
  v1::FittedCurve& curve = *section.add_curves();
  curve.set_title("Power curve");
  curve.set_x_label(fit.measured_wind ? "measured wind, m/s" : "forecast wind, m/s");
  curve.set_y_label("power, MW");
  const wind::Readings& data = fit.curve_data;
  for (std::size_t i = 0; i < data.size(); i += data.size() / kMostPoints + 1) {
    if (is_missing(data.speed[i] + data.power[i])) continue;
    curve.add_data_x(static_cast<float>(data.speed[i]));
    curve.add_data_y(static_cast<float>(data.power[i] * site.capacity_mw));
  }
  curve.mutable_curve_x()->Assign(fit.model.curve.speeds.begin(), fit.model.curve.speeds.end());
  for (const double share : fit.model.curve.powers) {
    curve.add_curve_y(static_cast<float>(share * site.capacity_mw));
  }
  section.add_notes(fmt::format(
      "The power curve has {} hidden units, and is fitted on {} wind from {:.1f} to {:.1f} m/s.",
      fit.hidden_units, fit.measured_wind ? "measured" : "forecast", fit.model.curve.speeds.front(),
      fit.model.curve.speeds.back()));
}

void add_weibull(v1::FitSection& section, const wind::ModelFit& fit) {
  const auto weibull = wind::fit_weibull(fit.curve_data.speed);
  if (!weibull) return;
  const char* source = fit.measured_wind ? "measured" : "forecast";
  section.add_notes(
      fmt::format("Weibull fit of the {} wind: shape {:.2f}, scale {:.2f} m/s, mean {:.2f} m/s.",
                  source, weibull->shape, weibull->scale_ms, weibull->mean()));
  std::map<int, double> counts;
  double total = 0;
  for (const double speed : fit.curve_data.speed) {
    if (is_missing(speed)) continue;
    ++counts[static_cast<int>(speed)];
    ++total;
  }
  v1::FittedCurve& curve = *section.add_curves();
  curve.set_title("Weibull fit");
  curve.set_x_label(fmt::format("{} wind, m/s", source));
  curve.set_y_label("share of the time, per m/s");
  for (const auto& [bin, count] : counts) {
    curve.add_data_x(static_cast<float>(bin + 0.5));
    curve.add_data_y(static_cast<float>(count / total));
  }
  for (int quarters = 1; quarters <= 4 * (counts.rbegin()->first + 1); ++quarters) {
    curve.add_curve_x(static_cast<float>(quarters / 4.0));
    curve.add_curve_y(static_cast<float>(weibull->density(quarters / 4.0)));
  }
}

void add_model_notes(v1::FitSection& section, const config::Site& site, const wind::Model& model) {
  if (!model.fir.empty()) {
    section.add_notes(
        fmt::format("Terms chosen by {}: fir {} of wind; arx {} of power, {} of wind.",
                    site.wind.orders_by_fpe ? "FPE" : "AIC", model.fir.speed_terms.size(),
                    model.arx.power_terms.size(), model.arx.speed_terms.size()));
  }
  if (!model.neighbours.empty()) {
    section.add_notes(
        fmt::format("auto also learns from the weather of {}.", fmt::join(model.neighbours, ", ")));
  }
  if (!model.shortage.empty()) {
    section.add_warnings(
        fmt::format("Too little history: {}. The farm runs from its {} power curve.",
                    model.shortage, model.curve.empty() ? "configured" : "fitted"));
  }
  if (!model.curve.empty() && std::ranges::max(model.curve.powers) < 0.5) {
    section.add_warnings(
        "The fitted curve stays under half of capacity_mw: check that, and the unit of power.");
  }
}

}  // namespace

v1::FitSection report_on(const config::Site& site, const FarmFit& farm) {
  v1::FitSection section;
  section.set_subject(site.id);
  section.set_title(farm.weather_model.empty()
                        ? "wind power"
                        : fmt::format("wind power from the {} weather", farm.weather_model));
  section.set_records(static_cast<std::int64_t>(farm.screening.records));
  auto removals = farm.screening.removals;
  removals.emplace_back("far from the power curve", farm.fit.outliers);
  for (const auto& [reason, count] : removals) {
    v1::Removal& removal = *section.add_removals();
    removal.set_reason(reason);
    removal.set_count(static_cast<std::int64_t>(count));
  }
  chain::note_mending(farm.fit.mending, section);
  if (!farm.fit.model.curve.empty()) add_power_curve(section, site, farm.fit);
  add_weibull(section, farm.fit);
  add_model_notes(section, site, farm.fit.model);
  if (farm.comparison) add_comparison(section, *farm.comparison);
  return section;
}

}  // namespace pampero::wind_service
