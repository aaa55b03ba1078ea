#pragma once

#include <chrono>
#include <functional>
#include <stop_token>
#include <string>

#include "live/ports.h"

namespace pampero::live {

/// One loop of a service, to be run on a thread of its own.
struct Worker {
  std::string service;
  /// Names it in the answers to probes.
  std::string part;
  /// Does a little work, or waits a little for some. After throwing Unavailable, it must be able
  /// to carry on when it is called again.
  std::function<void(const std::stop_token&)> step;
  /// Between two steps.
  std::chrono::duration<double> rest{0};
  /// It yields the processor to the others, and the process neither waits for it to be ready nor
  /// to drain: what it leaves unfinished is delivered again.
  bool in_background = false;
  /// The process is of use while the brokers are out of reach, and so stays ready.
  bool outlasts_bus = false;
};

/// Steps until asked to stop. An outage is logged, counted, reported as not ready, and waited out
/// with growing pauses. Any other exception ends the loop.
void keep_working(const Worker& worker, const Ports& ports, const std::stop_token& stop);

}  // namespace pampero::live
