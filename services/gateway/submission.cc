#include "services/gateway/submission.h"

#include <fmt/core.h>

#include "core/error.h"
#include "history/history.h"
#include "live/future_inputs.h"
#include "service/topics.h"
#include "services/gateway/subjects.h"

namespace pampero::gateway_service {

v1::SubmitMeasurementsResponse submit(const config::Config& config, bus::Bus& bus,
                                      const Caller& caller, Time now,
                                      const v1::SubmitMeasurementsRequest& request) {
  constexpr int kMostRows = 10'000;
  std::vector<bus::Message> messages;
  int rows = 0;
  for (const auto& measurements : request.measurements()) {
    const auto& id = measurements.site();
    check_subject(config, caller.write, id);
    if (config.find_site(id) == nullptr) {
      throw InputError(fmt::format("\"{}\" is a portfolio; send its members' readings", id));
    }
    if (history::to_table(measurements).empty()) {
      throw InputError(fmt::format("measurements of \"{}\": there are no rows", id));
    }
    rows += measurements.rows_size();
    messages.push_back({topics::kMeasurements, id, measurements.SerializeAsString()});
    live::refuse_future_inputs(messages.back(), now);
  }
  if (rows == 0 || rows > kMostRows) {
    throw InputError(fmt::format("a call takes 1 to {} rows, and this has {}", kMostRows, rows));
  }
  bus.publish(std::move(messages));
  v1::SubmitMeasurementsResponse response;
  response.set_accepted_rows(rows);
  return response;
}

}  // namespace pampero::gateway_service
