#include "sources/weather/call_budget.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <ranges>

#include "formats/output/output_file.h"

namespace pampero::sources {
namespace {

constexpr std::string_view kLedgerVersion = "calls-v1";

struct CallLimit {
  Duration window;
  double calls;
};

/// The day's is a 31st of the month's.
constexpr std::array kFreeLimits{CallLimit{std::chrono::minutes{1}, 600},
                                 CallLimit{std::chrono::hours{1}, 5000},
                                 CallLimit{std::chrono::days{1}, 9600}};

}  // namespace

double CallBudget::cost(std::size_t places, std::size_t variables, int days) {
  return static_cast<double>(places) * std::max(static_cast<double>(variables) / 10, 1.0) *
         std::max(days / 14.0, 1.0);
}

void CallBudget::read(Time now) {
  std::ifstream file(ledger_);
  if (std::string version; is_on_disk_ && file >> version && version == kLedgerVersion) {
    spent_.clear();
    std::int64_t seconds = 0;
    for (double calls = 0; file >> seconds >> calls;)
      spent_.push_back({from_seconds(seconds), calls});
  }
  std::erase_if(spent_,
                [&](const Spent& spent) { return spent.time < now - kFreeLimits.back().window; });
}

Duration CallBudget::wait(double cost, Time now) {
  read(now);
  Duration longest{0};
  for (const CallLimit& limit : kFreeLimits) {
    double calls = cost;
    for (const Spent& spent : spent_ | std::views::reverse) {
      calls += spent.cost;
      if (calls <= limit.calls) continue;
      // Times are cut to the second.
      longest = std::max(longest, spent.time + limit.window + Duration{1} - now);
      break;
    }
  }
  return longest;
}

void CallBudget::spend(double cost, Time now) {
  read(now);
  spent_.push_back({now, cost});
  std::string text = fmt::format("{}\n", kLedgerVersion);
  for (const Spent& spent : spent_)
    text += fmt::format("{} {}\n", to_seconds(spent.time), spent.cost);
  try {
    formats::write_file(ledger_, text);
    is_on_disk_ = true;
  } catch (const std::runtime_error&) {
    is_on_disk_ = false;
  }
}

}  // namespace pampero::sources
