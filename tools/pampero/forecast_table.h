#pragma once

#include <map>
#include <span>
#include <string>

#include "pampero/v1/forecast.pb.h"

namespace pampero::cli {

inline constexpr std::size_t kMostSitesShown = 20;

/// Prints the first sites' power, or GHI where there is none, at a few leads.
void print_forecasts(std::span<const v1::Forecast> forecasts);

/// Counts forecasts by the reason for their fallback, to warn of each reason once.
class FallbackCount {
 public:
  void add(const v1::Forecast& forecast);
  void warn() const;

  [[nodiscard]] std::size_t forecasts() const { return forecasts_; }
  [[nodiscard]] std::size_t fallbacks() const { return fallbacks_; }

 private:
  struct Reason {
    std::size_t count = 0;
    std::string first_id;
  };
  std::size_t forecasts_ = 0;
  std::size_t fallbacks_ = 0;
  std::map<std::string, Reason> reasons_;
};

}  // namespace pampero::cli
