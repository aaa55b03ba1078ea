#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include "config/config.h"
#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/models.pb.h"
#include "replay/pipeline.h"
#include "service/codec.h"
#include "store/sqlite_store.h"

namespace pampero::testing {

/// Runs services in a test, on a store in memory, and keeps all that they publish.
class Harness {
 public:
  using MakeHandler = std::unique_ptr<service::Handler> (*)(const config::Config&);

  /// `services` are listed from upstream to downstream.
  Harness(const std::string& yaml, std::initializer_list<MakeHandler> services);

  /// Publishes a message, and handles it and all that follows from it.
  void send(const std::string& topic, const std::string& key,
            const google::protobuf::MessageLite& message, Time now);

  v1::FitReport fit(Time until);

  /// What the services have published on a topic since it was last taken.
  template <typename Proto>
  std::vector<Proto> take(const std::string& topic) {
    std::vector<Proto> messages;
    for (const auto& payload : std::exchange(published_[topic], {})) {
      messages.push_back(service::decode<Proto>(payload));
    }
    return messages;
  }

  /// The same for forecasts, without those that were made again, as for a first model.
  std::vector<v1::Forecast> take_last_editions(const std::string& topic);

  [[nodiscard]] const config::Config& config() const { return config_; }
  [[nodiscard]] store::Store& store() { return store_; }

 private:
  config::Config config_;
  store::SqliteStore store_;
  std::map<std::string, std::vector<std::string>> published_;
  replay::Pipeline pipeline_;
};

}  // namespace pampero::testing
