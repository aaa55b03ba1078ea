#pragma once

#include <optional>
#include <span>

namespace pampero::wind {

/// P(speed > v) = exp(-(v / scale)^shape).
struct Weibull {
  double shape = 0;
  double scale_ms = 0;

  [[nodiscard]] double mean() const;
  [[nodiscard]] double density(double speed) const;
};

/// By maximum likelihood, on the speeds above zero. Nothing is returned unless two of them differ.
[[nodiscard]] std::optional<Weibull> fit_weibull(std::span<const double> speeds);

}  // namespace pampero::wind
