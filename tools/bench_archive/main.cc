// Writes a year of simulated forecasts for 100 sites into the empty database that PAMPERO_POSTGRES
// names, and reads lead series back. One site has a run every 10 minutes, and the others every
// hour. In a database that it has filled before, it only reads. A run has 24 steps with 7
// quantiles. `tools/bench-cluster archive` runs it.

#include <fmt/core.h>

#include <algorithm>

#include "archive/postgres/connection.h"
#include "archive/postgres/forecast_rows.h"
#include "core/random.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "services/gateway/queries.h"
#include "store/sqlite_store.h"

namespace pampero {
namespace {

using std::chrono::days;
using Seconds = std::chrono::duration<double>;

constexpr int kSites = 100;
constexpr int kSteps = 24;
constexpr days kYear{365};
constexpr days kMonth{30};
/// As many as the gateway takes from its topics at once.
constexpr std::size_t kBatch = 256;
/// A bare COPY is timed beside one batch in so many.
constexpr int kComparedEvery = 10;
constexpr Time kFirst = from_seconds(1'735'689'600);

config::Config configuration() {
  std::string yaml = "sites:\n";
  for (int i = 0; i < kSites; ++i) {
    yaml += fmt::format("- {{id: farm-{}, kind: wind, capacity_mw: 50, measurements: live, {}}}\n",
                        i, i == 0 ? "step: 10m, horizon: 4h" : "step: 1h, horizon: 24h");
  }
  return config::parse(yaml, "pampero.yaml");
}

v1::Forecast simulated_run(const config::Config& config, const config::Site& site, Time issued) {
  auto run =
      service::start_forecast(site, v1::VARIABLE_POWER, "auto", issued, issued, config.quantiles);
  Random random(run.id());
  for (int lead = 1; lead <= kSteps; ++lead) {
    const double mean = 15 + 20 * random.uniform();
    const auto power = Distribution{0, level_scores()}.times(mean / 9).shifted(mean);
    service::add_distribution(run, issued + lead * site.step, power, mean - 1)->set_potential(mean);
  }
  return run;
}

Seconds time_of(const auto& action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::steady_clock::now() - start;
}

/// The same rows under other sites' names, encoded beforehand.
Seconds time_bare_copy(archive::postgres::Connection& connection, std::vector<v1::Forecast> batch) {
  archive::postgres::ForecastEncoder encoder;
  std::string rows;
  for (v1::Forecast& run : batch) {
    run.set_site("bare" + run.site().substr(4));
    append_row(rows, encoder.row_of(run));
  }
  return time_of([&] {
    connection.begin_copy("forecast");
    connection.copy(rows);
    connection.end_copy();
  });
}

void write_year(const config::Config& config, archive::Archive& archive) {
  archive::postgres::Connection bare({config.serve.postgres, config.serve.postgres_password});
  std::vector<v1::Forecast> batch;
  Seconds adding{0};
  Seconds copying{0};
  double added = 0;
  double copied = 0;
  int batches = 0;
  const auto write = [&](Time now) {
    const auto size = static_cast<double>(batch.size());
    auto twins = batches++ % kComparedEvery == 0 ? batch : std::vector<v1::Forecast>();
    adding += time_of([&] { archive.add(std::exchange(batch, {}), now); });
    added += size;
    if (twins.empty()) return;
    copying += time_bare_copy(bare, std::move(twins));
    copied += size;
    archive.commit({}, now);  // As a service's would, it lets old arrivals expire.
  };
  for (Time time = kFirst; time < kFirst + kYear; time += config.sites.front().step) {
    for (const config::Site& site : config.sites) {
      if (floor_to(time, site.step) == time) batch.push_back(simulated_run(config, site, time));
      if (batch.size() == kBatch) write(time);
    }
  }
  write(kFirst + kYear);
  const double rate = added / adding.count();
  const double bare_rate = copied / copying.count();
  fmt::print("{:.0f} forecasts at {:.0f} a second: {:.0f}% of a bare COPY's {:.0f}\n", added, rate,
             100 * rate / bare_rate, bare_rate);
}

/// Each of twelve months once, through all of its pages.
void read_months(const config::Config& config, archive::Archive& archive, const config::Site& site,
                 std::string_view title) {
  const gateway_service::Caller caller{.read = {.everything = true}};
  const gateway_service::Queries queries(config, archive, caller, kFirst + kYear);
  std::vector<double> milliseconds;
  for (Time from = kFirst + days{2}; from + kMonth < kFirst + kYear; from += kMonth) {
    v1::GetLeadSeriesRequest request;
    request.set_site(site.id);
    request.set_page_size(1000);
    *request.mutable_lead() = service::to_proto(6 * site.step);
    *request.mutable_start_time() = service::to_proto(from);
    *request.mutable_end_time() = service::to_proto(from + kMonth);
    int points = 0;
    const Seconds taken = time_of([&] {
      do {
        const auto page = queries.answer(request);
        points += page.points_size();
        request.set_page_token(page.next_page_token());
      } while (!request.page_token().empty());
    });
    require(points == kMonth / site.step, "a month's series has a point for each step");
    milliseconds.push_back(1000 * taken.count());
  }
  std::ranges::sort(milliseconds);
  fmt::print("a month's lead series at steps of {}, {}: median {:.1f} ms, worst {:.1f} ms\n",
             format_duration(site.step), title, milliseconds[milliseconds.size() / 2],
             milliseconds.back());
}

}  // namespace
}  // namespace pampero

int main() {
  using namespace pampero;
  try {
    const config::Config config = configuration();
    if (config.serve.postgres.empty()) throw InputError("run `tools/bench-cluster archive`");
    const auto archive =
        archive::open_postgres({config.serve.postgres, config.serve.postgres_password},
                               std::make_unique<store::SqliteStore>());
    if (archive->value_names(kFirst).empty()) write_year(config, *archive);
    for (const int site : {0, 1}) {
      for (const auto* title : {"first read", "read again"}) {
        read_months(config, *archive, config.sites[site], title);
      }
    }
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}
