#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "formats/output/output_file.h"
#include "pampero/v1/forecast.pb.h"

namespace pampero::formats {

/// Writes forecasts.csv: one row for each step, with numbers to six significant digits.
class ForecastWriter {
 public:
  /// `levels` are the quantile columns. A forecast has those levels, or none.
  ForecastWriter(const std::filesystem::path& path, std::span<const double> levels);

  void write(const v1::Forecast& forecast);
  void finish() { file_.finish(); }

 private:
  OutputFile file_;
  int level_count_;
  std::string rows_;
};

}  // namespace pampero::formats
