#include "tools/pampero/plant_notices.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "service/codec.h"
#include "tools/pampero/terminal.h"

namespace pampero::cli {

void PlantNotices::add(const v1::Forecast& forecast, Duration step) {
  if (forecast.variable() != v1::VARIABLE_POWER) return;
  Plant& plant = plants_[{forecast.site(), forecast.method()}];
  const Time issued = service::from_proto(forecast.issue_time());
  if (!forecast.notice().empty()) {
    ++plant.runs_with_notice;
    if (issued >= plant.last_notice_time) {
      plant.last_notice_time = issued;
      plant.last_notice = forecast.notice();
    }
  }
  for (const v1::Step& one : forecast.steps()) {
    if (!one.has_potential()) continue;
    Energy& energy = plant.steps[service::from_proto(one.valid_time())];
    if (issued < energy.issue_time) continue;
    energy = {issued, one.mean() * to_hours(step), one.potential() * to_hours(step)};
  }
}

void PlantNotices::close_steps(Time time) {
  for (auto& [key, plant] : plants_) {
    auto& steps = plant.steps;
    for (; !steps.empty() && steps.begin()->first < time; steps.erase(steps.begin())) {
      if (!plant.closed) plant.closed.emplace();
      plant.closed->mean += steps.begin()->second.mean;
      plant.closed->potential += steps.begin()->second.potential;
    }
  }
}

std::optional<v1::ReportTable> PlantNotices::table() const {
  constexpr int kMostRows = 30;
  constexpr double kLeastShareHeld = 0.01;
  struct Row {
    const std::string* site;
    const Plant* plant;
    double mean = 0;
    double potential = 0;
  };
  std::multimap<double, Row, std::greater<>> by_energy_held;
  for (const auto& [key, plant] : plants_) {
    const Energy closed = plant.closed.value_or(Energy{});
    Row row{&key.first, &plant, closed.mean, closed.potential};
    for (const auto& [time, energy] : plant.steps) {
      row.mean += energy.mean;
      row.potential += energy.potential;
    }
    const double held = row.potential - row.mean;
    if (plant.runs_with_notice > 0 || held > kLeastShareHeld * row.potential) {
      by_energy_held.emplace(held, row);
    }
  }
  if (by_energy_held.empty()) return std::nullopt;

  v1::ReportTable table = start_table(
      "Plants with a notice, or forecast below their potential (each step by its newest run)",
      {"site", "forecast MWh", "potential MWh", "runs with a notice", "the last", "said"});
  for (const auto& [held, row] : by_energy_held) {
    if (table.rows_size() == kMostRows) {
      add_row(table, {fmt::format("and {} more", by_energy_held.size() - kMostRows)});
      break;
    }
    const Plant& plant = *row.plant;
    const auto energy_text = [&](double mwh) {
      return plant.steps.empty() && !plant.closed
                 ? ""
                 : fmt::format("{:.{}f}", mwh, row.potential < 100 ? 3 : 0);
    };
    add_row(table, {*row.site, energy_text(row.mean), energy_text(row.potential),
                    std::to_string(plant.runs_with_notice),
                    plant.runs_with_notice > 0 ? format_time(plant.last_notice_time) : "",
                    plant.last_notice});
  }
  return table;
}

}  // namespace pampero::cli
