#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "bus/bus.h"
#include "core/time.h"
#include "store/transaction.h"

namespace google::protobuf {
class MessageLite;
}
namespace pampero::v1 {
class FitReport;
}

namespace pampero::service {

/// All that a handler can reach while it handles one message. Its writes and messages take effect
/// together once it returns, and not at all if it throws.
class Context {
 public:
  Context(store::Store& store, Time now) : store_(store), now_(now) {}

  /// The wall clock when live; in a backtest, the time at which the input would have arrived.
  /// It stamps outputs. What is forecast must depend on the messages' own times, never on this.
  [[nodiscard]] Time now() const { return now_; }

  [[nodiscard]] store::Transaction& store() { return store_; }

  void publish(std::string topic, std::string key, const google::protobuf::MessageLite& message);
  void publish(bus::Message message) { outputs_.push_back(std::move(message)); }

  /// Hands over what has been published.
  [[nodiscard]] std::vector<bus::Message> take_outputs() { return std::exchange(outputs_, {}); }

 private:
  store::Transaction store_;
  Time now_;
  std::vector<bus::Message> outputs_;
};

/// A service: a message comes in; messages and store writes go out. It reads no clock and opens
/// no socket, and its members only cache what the store or the configuration holds. One thread
/// calls it at a time.
class Handler {
 public:
  virtual ~Handler() = default;

  [[nodiscard]] virtual std::vector<std::string> topics() const = 0;

  /// Throws InputError for a message that can never be handled.
  virtual void handle(const bus::Message& message, Context& context) = 0;

  /// Fits and saves the service's models from the stored history up to `context.now()`.
  virtual void fit(Context& /*context*/, v1::FitReport& /*report*/) {}

  /// A second handler, for a thread of its own, that fits the models which this one asks for.
  /// Null for a service that has none.
  [[nodiscard]] virtual std::unique_ptr<Handler> make_fitter() const { return nullptr; }

  /// Another handler like this one, to handle other keys on another core. Null unless messages of
  /// different keys touch nothing of each other's in the store.
  [[nodiscard]] virtual std::unique_ptr<Handler> make_replica() const { return nullptr; }
};

/// A handler under the name that logs, metrics and `--service` know it by.
struct Service {
  std::string name;
  std::unique_ptr<Handler> handler;
};

}  // namespace pampero::service
