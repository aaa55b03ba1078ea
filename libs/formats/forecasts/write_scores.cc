#include "formats/forecasts/write_scores.h"

#include <fmt/core.h>

#include "formats/forecasts/cells.h"
#include "formats/output/csv_text.h"
#include "formats/output/output_file.h"

namespace pampero::formats {
namespace {

constexpr auto kScoreColumns =
    "site,variable,method,truth,lead_minutes,pairs,mean_measured,"
    "mbd,mae,rmse,sde,rmbd_pct,rmae_pct,rrmse_pct,mape_pct,"
    "nmbd_pct,nbias_measured_less_forecast_pct,nmae_pct,nrmse_pct,nsde_pct,"
    "reference,reference_pairs,reference_rmse,skill_pct,mae_skill_pct,"
    "pinball,crps,coverage95_pct,width95";

std::string score_row(const v1::Scorecard& card, const v1::Score& score, bool with_costs) {
  std::string row = fmt::format("{},{},{},{}", csv_text(card.site()),
                                enum_word(v1::Variable_Name(card.variable())),
                                csv_text(card.method()), enum_word(v1::Truth_Name(card.truth())));
  const auto append_if = [&](bool known, double value) {
    append_number(row, known ? value : kMissing);
  };
  if (score.has_lead()) {
    append_number(row, static_cast<double>(score.lead().seconds()) / 60);
  } else {
    row += ",all";
  }
  row += fmt::format(",{}", score.pairs());
  for (const double value :
       {score.mean_measured(), score.bias(), score.mae(), score.rmse(), score.sde()}) {
    append_number(row, value);
  }
  for (const double value : {score.bias(), score.mae(), score.rmse()}) {
    append_if(score.mean_measured() > 0, 100 * value / score.mean_measured());
  }
  append_if(score.has_mape(), 100 * score.mape());
  for (const double value : {score.bias(), -score.bias(), score.mae(), score.rmse(), score.sde()}) {
    append_if(card.capacity_mw() > 0, 100 * value / card.capacity_mw());
  }
  row += fmt::format(",{},{}", csv_text(score.reference_method()), score.reference_pairs());
  append_if(score.has_reference_rmse(), score.reference_rmse());
  append_if(score.has_skill(), 100 * score.skill());
  append_if(score.has_mae_skill(), 100 * score.mae_skill());
  append_if(score.has_pinball(), score.pinball());
  append_if(score.has_crps(), score.crps());
  append_if(score.has_coverage(), 100 * score.coverage());
  append_if(score.has_width(), score.width());
  if (with_costs) append_if(score.has_imbalance_cost_per_mwh(), score.imbalance_cost_per_mwh());
  return row + '\n';
}

}  // namespace

void write_scores(const std::filesystem::path& path, std::span<const v1::Scorecard> scorecards,
                  bool with_costs) {
  OutputFile file(path);
  file.write(kScoreColumns);
  file.write(with_costs ? ",imbalance_cost_per_mwh\n" : "\n");
  for (const auto& card : scorecards) {
    for (const auto& score : card.by_lead()) file.write(score_row(card, score, with_costs));
    file.write(score_row(card, card.all_leads(), with_costs));
  }
  file.finish();
}

}  // namespace pampero::formats
