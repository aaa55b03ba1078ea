#pragma once

#include <chrono>
#include <map>
#include <mutex>
#include <string>

namespace pampero::live {

/// What the parts of a process have to say of themselves. It may be used from any thread.
class Health {
 public:
  /// Notes that `part` is alive. `problem` is why it cannot work, or empty when it can.
  void report(const std::string& part, std::string problem = {});

  /// One line for each part with a problem. The process is ready when there is none.
  [[nodiscard]] std::string problems() const;

  /// One line for each part that has not reported for `patience`. Only a restart will help it.
  [[nodiscard]] std::string stuck(std::chrono::milliseconds patience) const;

 private:
  struct Report {
    std::chrono::steady_clock::time_point time;
    std::string problem;
  };
  mutable std::mutex mutex_;
  std::map<std::string, Report> reports_;
};

}  // namespace pampero::live
