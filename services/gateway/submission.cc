#include "services/gateway/submission.h"

#include <fmt/core.h>

#include "core/error.h"
#include "history/availability.h"
#include "history/history.h"
#include "live/future_inputs.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/gateway/subjects.h"

namespace pampero::gateway_service {

namespace {

const config::Site& writable_site(const config::Config& config, const Caller& caller,
                                  const std::string& id) {
  check_subject(config, caller.write, id);
  if (const config::Site* site = config.find_site(id)) return *site;
  throw InputError(fmt::format("\"{}\" is a portfolio; send its members' rows", id));
}

template <typename Response>
Response accept_rows(bus::Bus& bus, std::vector<bus::Message> messages, int rows) {
  constexpr int kMostRows = 10'000;
  if (rows == 0 || rows > kMostRows) {
    throw InputError(fmt::format("a call takes 1 to {} rows, and this has {}", kMostRows, rows));
  }
  bus.publish(std::move(messages));
  Response response;
  response.set_accepted_rows(rows);
  return response;
}

}  // namespace

v1::SubmitMeasurementsResponse submit(const config::Config& config, bus::Bus& bus,
                                      const Caller& caller, Time now,
                                      const v1::SubmitMeasurementsRequest& request) {
  std::vector<bus::Message> messages;
  int rows = 0;
  for (const auto& measurements : request.measurements()) {
    const auto& id = writable_site(config, caller, measurements.site()).id;
    if (history::to_table(measurements).empty()) {
      throw InputError(fmt::format("measurements of \"{}\": there are no rows", id));
    }
    rows += measurements.rows_size();
    messages.push_back({topics::kMeasurements, id, measurements.SerializeAsString()});
    live::refuse_future_inputs(messages.back(), now);
  }
  return accept_rows<v1::SubmitMeasurementsResponse>(bus, std::move(messages), rows);
}

v1::SubmitAvailabilityResponse submit(const config::Config& config, bus::Bus& bus,
                                      const Caller& caller, Time now,
                                      const v1::SubmitAvailabilityRequest& request) {
  std::vector<bus::Message> messages;
  int rows = 0;
  for (v1::Availability plan : request.availability()) {
    history::check_availability(writable_site(config, caller, plan.site()), plan);
    for (auto& row : *plan.mutable_rows()) {
      if (!row.has_issue_time()) *row.mutable_issue_time() = service::to_proto(now);
    }
    rows += plan.rows_size();
    messages.push_back({topics::kAvailability, plan.site(), plan.SerializeAsString()});
  }
  return accept_rows<v1::SubmitAvailabilityResponse>(bus, std::move(messages), rows);
}

}  // namespace pampero::gateway_service
