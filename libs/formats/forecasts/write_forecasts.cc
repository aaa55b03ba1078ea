#include "formats/forecasts/write_forecasts.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <array>
#include <charconv>

#include "core/time.h"
#include "formats/output/csv_text.h"

namespace pampero::formats {
namespace {

void append_cell(std::string& row, bool present, double value) {
  constexpr int kDigits = 6;
  row += ',';
  if (!present) return;
  std::array<char, 32> text;
  const auto written =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::general, kDigits);
  row.append(text.begin(), written.ptr);
}

std::string stamp_text(const google::protobuf::Timestamp& stamp) {
  return format_time(from_seconds(stamp.seconds()));
}

}  // namespace

ForecastWriter::ForecastWriter(const std::filesystem::path& path, std::span<const double> levels)
    : file_(path), level_count_(static_cast<int>(levels.size())) {
  file_.write("site,variable,method,issue_time,valid_time,mean,lower,upper");
  for (const double level : levels) file_.write(fmt::format(",q{:g}", level));
  file_.write(",fallback\n");
}

void ForecastWriter::write(const v1::Forecast& forecast) {
  const std::string variable = v1::Variable_Name(forecast.variable());
  const std::string start =
      fmt::format("{},{},{},{},", csv_text(forecast.site()),
                  absl::AsciiStrToLower(variable.substr(variable.find('_') + 1)),
                  csv_text(forecast.method()), stamp_text(forecast.issue_time()));
  const std::string end = ',' + csv_text(forecast.fallback_reason()) + '\n';
  rows_.clear();
  for (const v1::Step& step : forecast.steps()) {
    rows_ += start;
    rows_ += stamp_text(step.valid_time());
    append_cell(rows_, true, step.mean());
    append_cell(rows_, step.has_lower(), step.lower());
    append_cell(rows_, step.has_upper(), step.upper());
    const bool has_quantiles = step.quantiles_size() == level_count_;
    for (int i = 0; i < level_count_; ++i) {
      append_cell(rows_, has_quantiles, has_quantiles ? step.quantiles(i) : 0);
    }
    rows_ += end;
  }
  file_.write(rows_);
}

}  // namespace pampero::formats
