#include "tools/pampero/comparison.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "formats/forecasts/cells.h"
#include "formats/output/csv_text.h"
#include "formats/output/output_file.h"
#include "service/forecasts.h"

namespace pampero::cli {
namespace {

struct Duel {
  std::map<Time, scores::PairedErrors> by_issue;
  Duration longest_lead{0};
  int sites = 0;
};

/// Runs that overlap share their weather, and so do those of one day. With long series, blocks grow
/// with the cube root of the number of days, as is usual.
Duration block_duration(const Duel& duel) {
  const double days = to_hours(duel.by_issue.rbegin()->first - duel.by_issue.begin()->first) / 24;
  const Duration by_length = std::chrono::days{std::lround(std::cbrt(days))};
  return std::max(duel.longest_lead,
                  days < scores::kLeastBlocks ? std::chrono::hours{1} : by_length);
}

scores::RmseComparison judge(const Duel& duel, Duration block) {
  std::vector<scores::PairedErrors> series;
  series.reserve(duel.by_issue.size());
  for (const auto& [issue, errors] : duel.by_issue) series.push_back(errors);
  const Duration span = duel.by_issue.rbegin()->first - duel.by_issue.begin()->first;
  const std::size_t length = series.size() * block.count() / std::max(span, block).count();
  return scores::compare_rmse(series, {.block_length = length});
}

std::string verdict(const scores::RmseComparison& rmse) {
  if (is_missing(rmse.lower)) return "too short to tell";
  if (rmse.upper < 0) return "better";
  return rmse.lower > 0 ? "worse" : "no clear difference";
}

}  // namespace

void Comparison::add(const verification_service::CardKey& key, const std::string& total,
                     Time issue_time, Time valid_time, double error) {
  const std::size_t method = std::ranges::find(methods_, key.method) - methods_.begin();
  if (method == methods_.size()) methods_.push_back(key.method);
  Contest& contest = contests_[{key.site, key.target}];
  contest.total = total;
  contest.by_method[method][{issue_time, valid_time}] = error;
}

std::vector<Comparison::Result> Comparison::results() const {
  // Keyed by: is one site, site, target, baseline, method.
  std::map<std::tuple<bool, std::string, verification_service::Target, std::size_t, std::size_t>,
           Duel>
      duels;
  for (const auto& [about, contest] : contests_) {
    const auto& [baseline, baseline_errors] = *contest.by_method.begin();
    for (const auto& [method, errors] : contest.by_method) {
      if (method == baseline) continue;
      for (Duel* duel : {&duels[{true, about.first, about.second, baseline, method}],
                         &duels[{false, contest.total, about.second, baseline, method}]}) {
        ++duel->sites;
        for (const auto& [times, error] : errors) {
          const auto has_pair = [&](const auto& other) { return other.second.contains(times); };
          if (!std::ranges::all_of(contest.by_method, has_pair)) continue;
          scores::PairedErrors& sums = duel->by_issue[times.first];
          sums.count += 1;
          sums.first_squared += std::pow(baseline_errors.at(times), 2);
          sums.second_squared += error * error;
          duel->longest_lead = std::max(duel->longest_lead, times.second - times.first);
        }
      }
    }
  }

  std::vector<Result> results;
  for (const auto& [key, duel] : duels) {
    const auto& [is_one_site, site, target, baseline, method] = key;
    if (duel.by_issue.empty() || (!is_one_site && (site.empty() || duel.sites < 2))) continue;
    const Duration block = block_duration(duel);
    results.push_back(
        {site, target, methods_[baseline], methods_[method], judge(duel, block), block});
  }
  return results;
}

v1::ReportTable comparison_table(const std::vector<Comparison::Result>& results) {
  constexpr int kMostRows = 20;
  v1::ReportTable table;
  table.set_title("RMSE on common pairs, with a 95% block-bootstrap interval on the difference");
  for (const char* column : {"site", "variable", "pairs", "baseline", "RMSE", "method", "RMSE",
                             "difference", "interval", "the method is"}) {
    table.add_columns(column);
  }
  for (const auto& result : results) {
    if (table.rows_size() == kMostRows) break;
    const auto& rmse = result.rmse;
    v1::ReportRow& row = *table.add_rows();
    for (const std::string& cell :
         {result.site,
          fmt::format("{}{}", service::variable_name(result.target.variable),
                      result.target.truth == v1::TRUTH_SATELLITE ? " (satellite)" : ""),
          fmt::format("{:.0f}", rmse.count), result.baseline,
          fmt::format("{:.4g}", rmse.first_rmse), result.method,
          fmt::format("{:.4g}", rmse.second_rmse),
          fmt::format("{:+.3g}", rmse.second_rmse - rmse.first_rmse),
          is_missing(rmse.lower) ? "" : fmt::format("{:+.3g} to {:+.3g}", rmse.lower, rmse.upper),
          verdict(rmse)}) {
      row.add_cells(cell);
    }
  }
  return table;
}

void write_comparison(const std::filesystem::path& path,
                      const std::vector<Comparison::Result>& results) {
  std::string text =
      "site,variable,truth,baseline,method,pairs,baseline_rmse,rmse,difference,lower95,upper95,"
      "block_hours\n";
  for (const auto& result : results) {
    const auto& rmse = result.rmse;
    text += fmt::format("{},{},{},{},{},{:.0f}", formats::csv_text(result.site),
                        service::variable_name(result.target.variable),
                        formats::enum_word(v1::Truth_Name(result.target.truth)),
                        formats::csv_text(result.baseline), formats::csv_text(result.method),
                        rmse.count);
    for (const double value :
         {rmse.first_rmse, rmse.second_rmse, rmse.second_rmse - rmse.first_rmse, rmse.lower,
          rmse.upper, to_hours(result.block)}) {
      formats::append_number(text, value);
    }
    text += '\n';
  }
  formats::write_file(path, text);
}

}  // namespace pampero::cli
