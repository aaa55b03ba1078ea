#pragma once

#include "archive/postgres/wire.h"
#include "pampero/v1/forecast.pb.h"

namespace pampero::archive::postgres {

/// Turns forecasts into rows of the table `forecast`, and keeps its buffers from one to the next.
class ForecastEncoder {
 public:
  /// The forecast is borrowed, and left as it was. The row holds until the next call.
  [[nodiscard]] const Fields& row_of(v1::Forecast& forecast);

 private:
  template <typename Add>
  void add_array(Type type, const auto& items, const Add& add);

  Fields row_;
  Fields elements_;
  std::string bytes_;
};

/// From the columns `heading` and `steps`.
[[nodiscard]] v1::Forecast to_forecast(std::string_view heading, std::string_view steps);

}  // namespace pampero::archive::postgres
