#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "formats/output/output_file.h"
#include "pampero/v1/forecast.pb.h"

namespace pampero::formats {

/// Writes forecasts.csv, with one row for each step and numbers to six significant digits.
/// Forecasts that have day energies or ramp probabilities add energy.csv and ramps.csv beside it.
class ForecastWriter {
 public:
  /// `levels` are the quantile columns. A forecast has those levels, or none.
  ForecastWriter(const std::filesystem::path& path, std::span<const double> levels);

  void write(const v1::Forecast& forecast);
  void finish();

 private:
  void append_quantiles(std::string& row,
                        const google::protobuf::RepeatedField<double>& values) const;
  void write_energies(const v1::Forecast& forecast, const std::string& start);
  void write_ramps(const v1::Forecast& forecast, const std::string& start);

  std::filesystem::path folder_;
  int level_count_;
  std::string level_columns_;
  std::string rows_;  ///< Kept for its room.
  OutputFile steps_;
  std::optional<OutputFile> energies_;
  std::optional<OutputFile> ramps_;
};

}  // namespace pampero::formats
