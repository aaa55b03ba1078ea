#include "formats/forecasts/read_forecasts.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "core/missing.h"
#include "formats/output/csv_text.h"
#include "formats/tables/encoding.h"
#include "formats/tables/row_reader.h"

namespace pampero::formats {
namespace {

class ForecastRows {
 public:
  ForecastRows(const std::filesystem::path& path, const TableOptions& options)
      : rows_(path, {"site", "variable", "issue_time", "valid_time", "mean"}, options),
        default_method_(path.stem()),
        earliest_(options.stamp == StampAt::kStart ? -86'400 : 0) {
    for (std::size_t column = 0; column < rows_.keys().size(); ++column) {
      const std::string& key = rows_.keys()[column];
      double level = 0;
      if (key.starts_with("q0") &&
          absl::SimpleAtod(absl::StrReplaceAll(key.substr(1), {{",", "."}}), &level) && level > 0 &&
          level < 1) {
        quantiles_[level] = column;
      }
    }
  }

  std::vector<v1::Forecast> read() {
    while (rows_.next()) {
      if (rows_.cut_short()) rows_.fail("the file ends within this row");
      if (is_missing(value(mean_))) {
        ++without_mean_;
      } else {
        add_step(current_forecast());
      }
    }
    return std::move(forecasts_);
  }

  [[nodiscard]] std::size_t without_mean() const { return without_mean_; }

 private:
  double value(std::optional<std::size_t> column) {
    constexpr double kSentinels = -900;
    const double number = column ? rows_.number(*column) : kMissing;
    return std::isfinite(number) && number > kSentinels ? number : kMissing;
  }

  std::string name(std::optional<std::size_t> column) const {
    return column ? std::string(unguard_csv_text(rows_.text(*column))) : "";
  }

  v1::Forecast& current_forecast() {
    v1::Variable variable{};
    if (!v1::Variable_Parse("VARIABLE_" + absl::AsciiStrToUpper(name(variable_)), &variable) ||
        variable == v1::VARIABLE_UNSPECIFIED) {
      rows_.fail(fmt::format("the variable \"{}\" is not ghi, gti, power or reflectance",
                             name(variable_)));
    }
    const std::string site = name(site_);
    if (site.empty()) rows_.fail("the site is empty; name it in every row");
    if (rows_.assumed_encoding() && !looks_western(site)) {
      rows_.fail("the text's encoding is not known; save the file as UTF-8, or give --encoding");
    }
    const std::string method = name(method_).empty() ? default_method_ : name(method_);
    const Time issued = rows_.time(issue_time_);
    const auto [place, is_new] =
        places_.try_emplace({site, variable, method, issued}, forecasts_.size());
    if (!is_new) return forecasts_[place->second];

    v1::Forecast& forecast = forecasts_.emplace_back();
    forecast.set_site(site);
    forecast.set_variable(variable);
    forecast.set_method(method);
    forecast.mutable_issue_time()->set_seconds(to_seconds(issued));
    forecast.set_fallback_reason(name(fallback_));
    forecast.set_notice(name(notice_));
    if (!name(known_time_).empty())
      forecast.mutable_known_time()->set_seconds(to_seconds(rows_.time(*known_time_)));
    return forecast;
  }

  void add_step(v1::Forecast& forecast) {
    v1::Step step;
    step.mutable_valid_time()->set_seconds(to_seconds(rows_.time(valid_time_)));
    if (step.valid_time().seconds() < forecast.issue_time().seconds() + earliest_) {
      rows_.fail("valid_time is before issue_time; are the two columns swapped?");
    }
    step.set_mean(value(mean_));
    if (!is_missing(value(potential_))) step.set_potential(value(potential_));
    if (const double lower = value(lower_), upper = value(upper_); lower <= upper) {
      step.set_lower(lower);
      step.set_upper(upper);
    }
    for (const auto& [level, column] : quantiles_) step.add_quantiles(value(column));
    if (std::ranges::any_of(step.quantiles(), is_missing)) step.clear_quantiles();
    if (!step.quantiles().empty() && forecast.quantile_levels().empty()) {
      for (const auto& [level, column] : quantiles_) forecast.add_quantile_levels(level);
    }
    insert_in_order(forecast, std::move(step));
  }

  void insert_in_order(v1::Forecast& forecast, v1::Step step) const {
    auto& steps = *forecast.mutable_steps();
    int place = steps.size();
    while (place > 0 && steps[place - 1].valid_time().seconds() > step.valid_time().seconds())
      --place;
    if (place > 0 && steps[place - 1].valid_time().seconds() == step.valid_time().seconds()) {
      if (steps[place - 1].SerializeAsString() == step.SerializeAsString()) return;
      rows_.fail("an earlier row has other values for the same site, method and times; remove one");
    }
    *steps.Add() = std::move(step);
    std::rotate(steps.pointer_begin() + place, steps.pointer_end() - 1, steps.pointer_end());
  }

  RowReader rows_;
  std::string default_method_;
  /// In seconds from the issue: a step that is stamped at its start may have begun before it.
  std::int64_t earliest_;
  std::size_t without_mean_ = 0;
  std::size_t site_ = rows_.need("site");
  std::size_t variable_ = rows_.need("variable");
  std::size_t issue_time_ = rows_.need("issue_time");
  std::size_t valid_time_ = rows_.need("valid_time");
  std::size_t mean_ = rows_.need("mean");
  std::optional<std::size_t> method_ = rows_.find("method");
  std::optional<std::size_t> lower_ = rows_.find("lower");
  std::optional<std::size_t> upper_ = rows_.find("upper");
  std::optional<std::size_t> fallback_ = rows_.find("fallback");
  std::optional<std::size_t> potential_ = rows_.find("potential");
  std::optional<std::size_t> notice_ = rows_.find("notice");
  std::optional<std::size_t> known_time_ = rows_.find("known_time");

  std::map<double, std::size_t> quantiles_;  ///< The column of each level.
  std::map<std::tuple<std::string, v1::Variable, std::string, Time>, std::size_t> places_;
  std::vector<v1::Forecast> forecasts_;
};

void set_step_if_even(v1::Forecast& forecast) {
  std::int64_t spacing = 0;
  for (int i = 1; i < forecast.steps_size(); ++i) {
    const std::int64_t gap =
        forecast.steps(i).valid_time().seconds() - forecast.steps(i - 1).valid_time().seconds();
    if (i > 1 && gap != spacing) return;
    spacing = gap;
  }
  if (spacing != 0) forecast.mutable_step()->set_seconds(spacing);
}

}  // namespace

std::vector<v1::Forecast> read_forecasts(const std::filesystem::path& path,
                                         const TableOptions& options, Findings* findings) {
  ForecastRows rows(path, options);
  auto forecasts = rows.read();
  if (findings != nullptr && rows.without_mean() > 0) {
    findings->warnings.push_back(fmt::format("{}: {} row(s) have no mean, and are left out",
                                             path.string(), rows.without_mean()));
  }
  std::ranges::for_each(forecasts, set_step_if_even);
  return forecasts;
}

}  // namespace pampero::formats
