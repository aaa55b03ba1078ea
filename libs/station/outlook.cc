#include "station/outlook.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "station/series.h"

namespace pampero::station {

double usual_correlation(Duration lead) { return std::exp(-std::pow(to_hours(lead) / 12, 0.6)); }

Distribution usual_outlook(double mean, double error) {
  const double top = std::max(1.15, mean + 0.1);
  const double share = std::clamp(mean / top, 0.01, 0.99);
  const double spread = 5 * error;
  // The factor keeps the mean of the logistic where it was asked to be (MacKay 1992).
  const double centre =
      std::log(share / (1 - share)) * std::sqrt(1 + std::numbers::pi * spread * spread / 8);
  Distribution outlook{.mean = mean};
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    outlook.quantiles[i] = top / (1 + std::exp(-centre - spread * level_scores()[i]));
  }
  return outlook;
}

double fading_index(double index, Duration lead) {
  return std::lerp(kUsualIndex, index, usual_correlation(lead));
}

double fading_error(Duration lead) {
  return kUsualDeviation * std::sqrt(1 - std::pow(usual_correlation(lead), 2));
}

double image_error(Duration lead) {
  return std::min(std::sqrt(0.0144 + 0.0085 * to_hours(lead)), kUsualDeviation);
}

double weather_error(Duration lead) {
  return std::min(0.2 + 0.0005 * to_hours(lead), kUsualDeviation);
}

}  // namespace pampero::station
