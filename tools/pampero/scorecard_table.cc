#include "tools/pampero/scorecard_table.h"

#include <fmt/core.h>

#include <algorithm>

#include "service/codec.h"
#include "service/forecasts.h"
#include "tools/pampero/terminal.h"

namespace pampero::cli {
namespace {

constexpr int kMostCardsPrinted = 20;
constexpr int kMostLeadsPrinted = 6;

v1::ReportTable score_table(const std::string& title, std::initializer_list<const char*> columns,
                            bool with_costs) {
  v1::ReportTable table = start_table(title, columns);
  for (const char* column : {"pairs", "bias", "MAE", "RMSE", "skill", "against", "in 95%"}) {
    table.add_columns(column);
  }
  if (with_costs) table.add_columns("cost/MWh");
  return table;
}

void add_score_row(v1::ReportTable& table, std::initializer_list<std::string> names,
                   const v1::Score& score) {
  v1::ReportRow& row = *table.add_rows();
  for (const auto& name : names) row.add_cells(name);
  row.add_cells(std::to_string(score.pairs()));
  const int decimals =
      score.rmse() > 0
          ? std::clamp(3 - static_cast<int>(std::floor(std::log10(score.rmse()))), 0, 8)
          : 0;
  for (const double error : {score.bias(), score.mae(), score.rmse()}) {
    row.add_cells(fmt::format("{:.{}f}", error, decimals));
  }
  row.add_cells(score.has_skill() ? fmt::format("{:.1f}%", 100 * score.skill()) : "");
  row.add_cells(score.reference_method());
  row.add_cells(score.has_coverage() ? fmt::format("{:.1f}%", 100 * score.coverage()) : "");
  if (score.has_imbalance_cost_per_mwh()) {
    row.add_cells(fmt::format("{:.2f}", score.imbalance_cost_per_mwh()));
  }
}

std::string target_name(const v1::Scorecard& card) {
  return fmt::format("{}{}", service::variable_name(card.variable()),
                     card.truth() == v1::TRUTH_SATELLITE ? " (satellite)" : "");
}

}  // namespace

void print_scorecards(std::span<const v1::Scorecard> scorecards) {
  if (scorecards.empty()) return;
  const bool with_costs = std::ranges::any_of(
      scorecards, [](const auto& card) { return card.all_leads().has_imbalance_cost_per_mwh(); });
  auto all = score_table(
      "All leads. Errors are forecast - measured, in W/m² or MW (totals: per MW installed).",
      {"site", "variable", "method"}, with_costs);
  // A total shows all its variables, and a site only its first.
  const v1::Scorecard* site_first = nullptr;
  for (const auto& card : scorecards) {
    if (site_first == nullptr || site_first->site() != card.site()) site_first = &card;
    if (!card.site().starts_with("(all ") && target_name(card) != target_name(*site_first))
      continue;
    if (all.rows_size() == kMostCardsPrinted) {
      all.add_rows()->add_cells("...");
      break;
    }
    add_score_row(all, {card.site(), target_name(card), card.method()}, card.all_leads());
  }
  print_table(all);

  const v1::Scorecard& first = scorecards.front();
  const int leads = first.by_lead_size();
  if (leads < 2) return;
  auto by_lead = score_table(
      fmt::format("By lead: {}, {}, {}", first.site(), target_name(first), first.method()),
      {"lead"}, with_costs);
  const int stride = (leads + kMostLeadsPrinted - 1) / kMostLeadsPrinted;
  for (int i = 0; i < leads; ++i) {
    if (i != 0 && (i + 1) % stride != 0 && i != leads - 1) continue;
    add_score_row(by_lead, {format_duration(service::from_proto(first.by_lead(i).lead()))},
                  first.by_lead(i));
  }
  print_table(by_lead);
}

}  // namespace pampero::cli
