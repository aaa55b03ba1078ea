#include "live/health.h"

namespace pampero::live {

void Health::report(const std::string& part, std::string problem) {
  const std::scoped_lock lock(mutex_);
  reports_[part] = {std::chrono::steady_clock::now(), std::move(problem)};
}

std::string Health::problems() const {
  const std::scoped_lock lock(mutex_);
  std::string lines;
  for (const auto& [part, report] : reports_) {
    if (!report.problem.empty()) lines += part + ": " + report.problem + '\n';
  }
  return lines;
}

std::string Health::stuck(std::chrono::milliseconds patience) const {
  const std::scoped_lock lock(mutex_);
  std::string lines;
  for (const auto& [part, report] : reports_) {
    if (std::chrono::steady_clock::now() - report.time > patience) lines += part + ": stuck\n";
  }
  return lines;
}

}  // namespace pampero::live
