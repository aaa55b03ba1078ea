#include "live/future_inputs.h"

#include <fmt/core.h>

#include "core/error.h"
#include "pampero/v1/inputs.pb.h"
#include "service/codec.h"
#include "service/topics.h"

namespace pampero::live {

void refuse_future_inputs(const bus::Message& message, Time now) {
  const auto check = [&](const std::string& site, const google::protobuf::Timestamp& stamp) {
    const Time time = service::from_proto(stamp);
    if (time <= now + std::chrono::hours{1}) return;
    throw InputError(fmt::format("site \"{}\": {} is in the future, as it is now {}; send UTC",
                                 site, format_time(time), format_time(now)));
  };
  if (message.topic == topics::kMeasurements) {
    const auto measurements = service::decode<v1::Measurements>(message.payload);
    for (const auto& row : measurements.rows()) check(measurements.site(), row.time());
  } else if (message.topic == topics::kWeather) {
    const auto run = service::decode<v1::WeatherRun>(message.payload);
    check(run.site(), run.issue_time());
  }
}

}  // namespace pampero::live
