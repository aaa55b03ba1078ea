#include "tools/pampero/verdicts.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/forecasts/cells.h"
#include "formats/output/csv_text.h"
#include "formats/output/output_file.h"
#include "service/forecasts.h"
#include "tools/pampero/terminal.h"

namespace pampero::cli {
namespace {

Verdicts first_verdicts(Verdicts verdicts) {
  constexpr std::size_t kMostRows = 20;
  return verdicts.first(std::min(verdicts.size(), kMostRows));
}

std::string verdict_word(const scores::LossComparison& losses) {
  if (is_missing(losses.lower)) return "too short to tell";
  if (losses.upper < 0) return "better";
  return losses.lower > 0 ? "worse" : "no clear difference";
}

std::string interval_text(double lower, double upper) {
  return is_missing(lower) ? "" : fmt::format("{:+.3g} to {:+.3g}", lower, upper);
}

std::string cost_text(double cost) { return is_missing(cost) ? "" : fmt::format("{:.2f}", cost); }

void end_verdict_row(std::string& text, std::initializer_list<double> values) {
  for (const double value : values) formats::append_number(text, value);
  text += '\n';
}

}  // namespace

v1::ReportTable comparison_table(Verdicts verdicts) {
  v1::ReportTable table =
      start_table("RMSE on common pairs, with a 95% block-bootstrap interval on the difference",
                  {"site", "variable", "pairs", "baseline", "RMSE", "method", "RMSE", "difference",
                   "interval", "the method is"});
  for (const auto& [key, baseline, pairs, rmse, block] : first_verdicts(verdicts)) {
    add_row(table,
            {key.site,
             fmt::format("{}{}", service::variable_name(key.target.variable),
                         key.target.truth == v1::TRUTH_SATELLITE ? " (satellite)" : ""),
             std::to_string(pairs), baseline, fmt::format("{:.4g}", rmse.first), key.method,
             fmt::format("{:.4g}", rmse.second), fmt::format("{:+.3g}", rmse.second - rmse.first),
             interval_text(rmse.lower, rmse.upper), verdict_word(rmse)});
  }
  return table;
}

void write_comparison(const std::filesystem::path& path, Verdicts verdicts) {
  std::string text =
      "site,variable,truth,baseline,method,pairs,baseline_rmse,rmse,difference,lower95,upper95,"
      "block_hours\n";
  for (const auto& [key, baseline, pairs, rmse, block] : verdicts) {
    text += fmt::format("{},{},{},{},{},{}", formats::csv_text(key.site),
                        service::variable_name(key.target.variable),
                        formats::enum_word(v1::Truth_Name(key.target.truth)),
                        formats::csv_text(baseline), formats::csv_text(key.method), pairs);
    end_verdict_row(text, {rmse.first, rmse.second, rmse.second - rmse.first, rmse.lower,
                           rmse.upper, to_hours(block)});
  }
  formats::write_file(path, text);
}

v1::ReportTable savings_table(Verdicts verdicts) {
  v1::ReportTable table = start_table(
      "Imbalance cost per MWh made, on common pairs, with a 95% block-bootstrap interval on the "
      "saving",
      {"site", "pairs", "baseline", "cost", "method", "cost", "saving", "interval",
       "the method is"});
  for (const auto& [key, baseline, pairs, cost, block] : first_verdicts(verdicts)) {
    add_row(table, {key.site, std::to_string(pairs), baseline, cost_text(cost.first), key.method,
                    cost_text(cost.second), cost_text(cost.first - cost.second),
                    interval_text(-cost.upper, -cost.lower), verdict_word(cost)});
  }
  return table;
}

void write_savings(const std::filesystem::path& path, Verdicts verdicts) {
  std::string text =
      "site,baseline,method,pairs,energy_mwh,baseline_cost_per_mwh,imbalance_cost_per_mwh,"
      "saving_per_mwh,lower95,upper95,block_hours\n";
  for (const auto& [key, baseline, pairs, cost, block] : verdicts) {
    text += fmt::format("{},{},{},{}", formats::csv_text(key.site), formats::csv_text(baseline),
                        formats::csv_text(key.method), pairs);
    end_verdict_row(text, {cost.weight, cost.first, cost.second, cost.first - cost.second,
                           -cost.upper, -cost.lower, to_hours(block)});
  }
  formats::write_file(path, text);
}

}  // namespace pampero::cli
