#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pampero/v1/models.pb.h"
#include "sitecast/refit.h"
#include "station/ensemble.h"
#include "station/lstm_forecast.h"
#include "station/nar.h"
#include "station/references.h"

namespace pampero::sitecast {

/// What one method has learned from the meters of a pool of sites. Only `auto` pools several.
struct MeterModel {
  static constexpr std::uint32_t kFormat = 1;

  struct Member {
    std::string site;
    std::optional<station::References> references;
  };

  RefitTerms terms;
  std::vector<Member> members;  ///< The sites that had readings, as the ensemble numbers them.
  std::optional<station::Ensemble> ensemble;
  std::optional<station::LstmForecaster> lstm;
  std::optional<station::Nar> nar;

  [[nodiscard]] std::optional<std::size_t> place_of(std::string_view site) const;
  /// Null if the site had too little history.
  [[nodiscard]] const station::References* references(std::string_view site) const;
};

[[nodiscard]] std::string encode(const MeterModel& model);
/// Throws InputError for a damaged model.
[[nodiscard]] MeterModel decode_meter_model(const v1::StoredModel& stored);

}  // namespace pampero::sitecast
