#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "bus/in_process_bus.h"
#include "service/handler.h"

namespace pampero::replay {

/// Runs services on the calling thread, in a fixed order, so that a replay is reproducible.
/// Their fitters come last, so a model that is asked for is there before the next input.
class Pipeline {
 public:
  using Observer = std::function<void(const bus::Message&)>;

  /// List the services from upstream to downstream. `observer` sees all that they publish.
  Pipeline(std::vector<service::Service> services, store::Store& store, Observer observer);

  void publish(std::string topic, std::string key, const google::protobuf::MessageLite& message);

  /// Handles messages until none is left. A scan file that cannot be read is logged and passed
  /// over; any other error is thrown.
  void drain(Time now);

  /// Has each service fit its models on the history up to `until`.
  void fit(Time until, v1::FitReport& report);

 private:
  void handle(service::Handler& handler, const bus::Message& message, Time now);
  void apply(service::Context& context);

  std::vector<service::Service> services_;
  std::size_t forecasters_ = 0;  ///< The services after these are their fitters.
  store::Store& store_;
  Observer observer_;
  bus::InProcessBus bus_;
  std::vector<std::unique_ptr<bus::Subscription>> subscriptions_;
};

}  // namespace pampero::replay
