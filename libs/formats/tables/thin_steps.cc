#include "formats/tables/thin_steps.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/resample.h"

namespace pampero::formats {

std::vector<Time> thin_steps(const Table& rows, const Table& steps) {
  std::vector<Time> thin;
  for (const auto& [name, values] : rows.columns) {
    const std::span<const double> means = steps.column(name);
    std::size_t step = 0;
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (is_missing(values[row])) continue;
      const Duration length =
          row == 0 ? rows.interval : std::min(rows.interval, rows.time[row] - rows.time[row - 1]);
      const Time middle = rows.time[row] - length / 2;
      while (step < means.size() && steps.time[step] < middle) ++step;
      if (step < means.size() && steps.time[step] - steps.interval <= middle &&
          !is_missing(means[step]))
        continue;
      const Time end = ceil_to(middle, steps.interval);
      if (thin.empty() || thin.back() != end) thin.push_back(end);
    }
  }
  std::ranges::sort(thin);
  thin.erase(std::ranges::unique(thin).begin(), thin.end());
  return thin;
}

std::string describe_thin_steps(std::string_view file, std::span<const Time> thin, Duration step) {
  return fmt::format(
      "{}: a value is left out in {} step(s) of {}, the first at {}, since usable rows cover under "
      "{}% of each",
      file, thin.size(), format_duration(step), format_time(thin.front()), 100 * kLeastCoverage);
}

}  // namespace pampero::formats
