#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/recipe.h"
#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/models.pb.h"
#include "station/ensemble.h"
#include "station/lstm_forecast.h"
#include "station/nar.h"
#include "station/references.h"

namespace pampero::chain {

/// What one method has learned from the meters of a pool of sites. Only `auto` pools several.
struct MeterModel {
  static constexpr std::uint32_t kFormat = 2;

  struct Member {
    std::string site;
    std::optional<station::References> references;
  };

  std::vector<Member> members;  ///< The sites that had readings, as the ensemble numbers them.
  std::optional<station::Ensemble> ensemble;
  std::optional<station::LstmForecaster> lstm;
  std::optional<station::Nar> nar;

  [[nodiscard]] std::optional<std::size_t> place_of(std::string_view site) const;
  /// Null if the site had too little history.
  [[nodiscard]] const station::References* references(std::string_view site) const;
};

/// Where another source goes on, the meter is not asked further ahead than this.
inline constexpr Duration kReachOfMeter = std::chrono::hours{12};

/// `config` must outlive it.
[[nodiscard]] std::shared_ptr<const models::Recipe> meter_recipe(const config::Config& config,
                                                                 v1::Variable variable);

[[nodiscard]] std::string encode(const MeterModel& model);
/// Throws InputError for a damaged model.
[[nodiscard]] MeterModel decode_meter_model(const v1::StoredModel& stored);

}  // namespace pampero::chain
