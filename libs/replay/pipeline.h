#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "service/handler.h"

namespace pampero::replay {

/// Runs services in a fixed order, so that a replay is reproducible. Their fitters come last, so a
/// model that is asked for is there before the next input. A service with replicas handles many
/// sites on all cores at once, with the same outputs in the same order.
class Pipeline {
 public:
  using Observer = std::function<void(const bus::Message&)>;
  /// Is told a service's name whenever that has handled some messages.
  using Watcher = std::function<void(const std::string&)>;

  /// List the services from upstream to downstream. `observer` sees all that they publish.
  Pipeline(std::vector<service::Service> services, store::Store& store, Observer observer);

  void publish(std::string topic, std::string key, const google::protobuf::MessageLite& message);

  /// Handles messages until none is left. A scan file that cannot be read is logged and passed
  /// over; any other error is thrown.
  void drain(Time now, const Watcher& watcher = nullptr);

  /// Has each service fit its models on the history up to `until`.
  void fit(Time until, v1::FitReport& report);

 private:
  using Shared = std::shared_ptr<const bus::Message>;
  struct Stage {
    std::string name;
    std::vector<std::unique_ptr<service::Handler>> replicas;
    std::vector<std::string> topics;
    std::deque<Shared> waiting;
  };

  void add_stage(std::string name, std::unique_ptr<service::Handler> handler);
  void send(bus::Message message);
  void handle(service::Handler& handler, const bus::Message& message, Time now);
  void handle_together(Stage& stage, std::span<Shared> messages, Time now);
  void apply(service::Context& context);

  std::deque<Stage> stages_;
  std::size_t forecasters_ = 0;  ///< The stages after these are their fitters.
  store::Store& store_;
  Observer observer_;
};

}  // namespace pampero::replay
