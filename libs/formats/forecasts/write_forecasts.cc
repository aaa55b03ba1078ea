#include "formats/forecasts/write_forecasts.h"

#include <fmt/core.h>

#include "core/time.h"
#include "formats/forecasts/cells.h"
#include "formats/output/csv_text.h"

namespace pampero::formats {
namespace {

constexpr auto kEnergyFile = "energy.csv";
constexpr auto kRampFile = "ramps.csv";

std::string stamp_text(const google::protobuf::Timestamp& stamp) {
  return format_time(from_seconds(stamp.seconds()));
}

}  // namespace

ForecastWriter::ForecastWriter(const std::filesystem::path& path, std::span<const double> levels)
    : folder_(path.parent_path()), level_count_(static_cast<int>(levels.size())), steps_(path) {
  for (const double level : levels) level_columns_ += fmt::format(",q{:g}", level);
  steps_.write(
      fmt::format("site,variable,method,issue_time,valid_time,mean,lower,upper{},fallback,"
                  "potential,notice,known_time\n",
                  level_columns_));
}

void ForecastWriter::write(const v1::Forecast& forecast) {
  const std::string start = fmt::format(
      "{},{},{},{},", csv_text(forecast.site()), enum_word(v1::Variable_Name(forecast.variable())),
      csv_text(forecast.method()), stamp_text(forecast.issue_time()));
  const std::string fallback = ',' + csv_text(forecast.fallback_reason());
  const std::string end =
      fmt::format(",{},{}\n", csv_text(forecast.notice()),
                  forecast.has_known_time() ? stamp_text(forecast.known_time()) : "");
  std::string& rows = rows_;
  rows.clear();
  for (const v1::Step& step : forecast.steps()) {
    rows += start;
    rows += stamp_text(step.valid_time());
    append_number(rows, step.mean());
    append_number(rows, step.has_lower() ? step.lower() : kMissing);
    append_number(rows, step.has_upper() ? step.upper() : kMissing);
    append_quantiles(rows, step.quantiles());
    rows += fallback;
    append_number(rows, step.has_potential() ? step.potential() : kMissing);
    rows += end;
  }
  steps_.write(rows);
  write_energies(forecast, start);
  write_ramps(forecast, start);
}

void ForecastWriter::finish() {
  steps_.finish();
  for (auto* extra : {&energies_, &ramps_}) {
    if (*extra) (*extra)->finish();
  }
}

void ForecastWriter::append_quantiles(std::string& row,
                                      const google::protobuf::RepeatedField<double>& values) const {
  for (int i = 0; i < level_count_; ++i) {
    append_number(row, values.size() == level_count_ ? values[i] : kMissing);
  }
}

void ForecastWriter::write_energies(const v1::Forecast& forecast, const std::string& start) {
  for (const v1::Energy& energy : forecast.day_energies()) {
    if (!energies_) {
      energies_.emplace(folder_ / kEnergyFile)
          .write(fmt::format(
              "site,variable,method,issue_time,start_time,end_time,mean_mwh,lower,upper{}\n",
              level_columns_));
    }
    std::string row = start + stamp_text(energy.start_time()) + ',' + stamp_text(energy.end_time());
    for (const double value : {energy.mean(), energy.lower(), energy.upper()})
      append_number(row, value);
    append_quantiles(row, energy.quantiles());
    energies_->write(row + '\n');
  }
}

void ForecastWriter::write_ramps(const v1::Forecast& forecast, const std::string& start) {
  for (const v1::Step& step : forecast.steps()) {
    if (!step.has_ramp_up_probability()) continue;
    if (!ramps_) {
      ramps_.emplace(folder_ / kRampFile)
          .write(
              "site,variable,method,issue_time,valid_time,change_mw,window_minutes,"
              "up_probability,down_probability\n");
    }
    std::string row = start + stamp_text(step.valid_time());
    for (const double value :
         {forecast.ramp().change_mw(), to_minutes(Duration{forecast.ramp().window().seconds()}),
          step.ramp_up_probability(), step.ramp_down_probability()}) {
      append_number(row, value);
    }
    ramps_->write(row + '\n');
  }
}

}  // namespace pampero::formats
