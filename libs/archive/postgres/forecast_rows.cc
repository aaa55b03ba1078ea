#include "archive/postgres/forecast_rows.h"

#include "archive/runs.h"
#include "core/missing.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::archive::postgres {

template <typename Add>
void ForecastEncoder::add_array(Type type, const auto& items, const Add& add) {
  elements_.clear();
  for (const auto& item : items) add(item);
  row_.array(type, elements_);
}

const Fields& ForecastEncoder::row_of(v1::Forecast& forecast) {
  using v1::Step;
  row_.clear();
  row_.text(forecast.site()).text(service::variable_name(forecast.variable()));
  row_.time(issue_time_of(forecast)).time(created_time_of(forecast));
  forecast.has_known_time() ? row_.time(from_seconds(forecast.known_time().seconds()))
                            : row_.null();
  row_.text(forecast.method()).text(forecast.fallback_reason()).text(forecast.notice());
  add_array(Type::kNumber, forecast.quantile_levels(),
            [&](double level) { elements_.number(level); });

  google::protobuf::RepeatedPtrField<Step> steps;
  steps.Swap(forecast.mutable_steps());
  add_array(Type::kTime, steps,
            [&](const Step& step) { elements_.time(from_seconds(step.valid_time().seconds())); });
  add_array(Type::kReal, steps, [&](const Step& step) { elements_.real(step.mean()); });
  for (const auto& [has, get] : {std::pair{&Step::has_lower, &Step::lower},
                                 {&Step::has_upper, &Step::upper},
                                 {&Step::has_potential, &Step::potential}}) {
    add_array(Type::kReal, steps,
              [&](const Step& step) { elements_.real((step.*has)() ? (step.*get)() : kMissing); });
  }
  // Steps that have none would let a small message make a huge row.
  const int levels = forecast.quantile_levels_size();
  const bool is_small = std::int64_t{levels} * steps.size() <= 1 << 22;
  add_array(Type::kReal, steps, [&](const Step& step) {
    for (int i = 0; is_small && i < levels; ++i) {
      elements_.real(step.quantiles_size() == levels ? step.quantiles(i) : kMissing);
    }
  });
  forecast.SerializeToString(&bytes_);
  row_.bytes(bytes_);
  add_array(Type::kBytes, steps, [&](const Step& step) {
    step.SerializeToString(&bytes_);
    elements_.bytes(bytes_);
  });
  steps.Swap(forecast.mutable_steps());
  return row_;
}

v1::Forecast to_forecast(std::string_view heading, std::string_view steps) {
  auto forecast = service::decode<v1::Forecast>(heading);
  for (const auto step : to_elements(steps)) service::decode_into(step, *forecast.add_steps());
  return forecast;
}

}  // namespace pampero::archive::postgres
