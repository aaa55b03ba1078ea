// What it costs to take 10,000 sites out of a 48-hour global run at 0.25°, against what ecCodes
// takes to decode the same messages. The run is simulated, and served over loopback by a child
// process, whose time is not counted. Both figures are CPU time, of all threads.

#include <eccodes.h>
#include <fmt/core.h>
#include <httplib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <ctime>
#include <map>
#include <mutex>

#include "core/error.h"
#include "core/random.h"
#include "sources/site_weather.h"

namespace pampero {
namespace {

constexpr int kSites = 10'000;
constexpr int kSteps = 48;
constexpr long kColumns = 1440;
constexpr long kRows = 721;

struct Variable {
  const char* in_index;
  long category;
  long number;
  long surface;
  long level;
  double usual;
  double swing;
};

constexpr std::array kVariables{Variable{"GUST:surface", 2, 22, 1, 0, 12, 5},
                                Variable{"PRES:surface", 3, 0, 1, 0, 97'000, 3000},
                                Variable{"SNOD:surface", 1, 11, 1, 0, 0.2, 0.1},
                                Variable{"TMP:2 m above ground", 0, 0, 103, 2, 285, 15},
                                Variable{"RH:2 m above ground", 1, 1, 103, 2, 60, 30},
                                Variable{"UGRD:10 m above ground", 2, 2, 103, 10, 0, 6},
                                Variable{"VGRD:10 m above ground", 2, 3, 103, 10, 0, 6},
                                Variable{"APCP:surface", 1, 8, 1, 0, 2, 1},
                                Variable{"TCDC:entire atmosphere", 6, 1, 10, 0, 50, 40},
                                Variable{"DSWRF:surface", 4, 192, 1, 0, 12, 5},
                                Variable{"UGRD:80 m above ground", 2, 2, 103, 80, 0, 9},
                                Variable{"VGRD:80 m above ground", 2, 3, 103, 80, 0, 9},
                                Variable{"UGRD:100 m above ground", 2, 2, 103, 100, 0, 9},
                                Variable{"VGRD:100 m above ground", 2, 3, 103, 100, 0, 9}};

using Handle = std::unique_ptr<codes_handle, decltype(&codes_handle_delete)>;

void set_keys(const Handle& handle, std::initializer_list<std::pair<const char*, long>> keys) {
  for (const auto& [key, value] : keys) require(codes_set_long(handle.get(), key, value) == 0, key);
}

bool is_gathered(const Variable& variable) {
  return variable.category == 4 || variable.number == 8;
}

Handle make_field(const Variable& variable, const std::string& packing) {
  Handle handle(codes_grib_handle_new_from_samples(nullptr, "regular_ll_sfc_grib2"),
                codes_handle_delete);
  set_keys(handle, {{"centre", 7},
                    {"generatingProcessIdentifier", 96},
                    {"dataDate", 20250610},
                    {"dataTime", 0},
                    {"Ni", kColumns},
                    {"Nj", kRows},
                    {"latitudeOfFirstGridPoint", 90'000'000},
                    {"longitudeOfFirstGridPoint", 0},
                    {"latitudeOfLastGridPoint", -90'000'000},
                    {"longitudeOfLastGridPoint", 359'750'000},
                    {"iDirectionIncrement", 250'000},
                    {"jDirectionIncrement", 250'000},
                    {"productDefinitionTemplateNumber", is_gathered(variable) ? 8 : 0},
                    {"parameterCategory", variable.category},
                    {"parameterNumber", variable.number},
                    {"typeOfFirstFixedSurface", variable.surface},
                    {"scaleFactorOfFirstFixedSurface", 0},
                    {"scaledValueOfFirstFixedSurface", variable.level},
                    {"bitsPerValue", 12}});
  if (is_gathered(variable)) {
    set_keys(handle, {{"typeOfStatisticalProcessing", variable.category == 4 ? 0 : 1}});
  }
  Random random(variable.in_index);
  std::vector<double> values;
  for (long row = 0; row < kRows; ++row) {
    for (long column = 0; column < kColumns; ++column) {
      const double wave = std::sin(row / 23.0) * std::cos(column / 37.0);
      values.push_back(variable.usual + variable.swing * (wave + random.uniform() / 50));
    }
  }
  std::size_t size = packing.size();
  require(codes_set_double_array(handle.get(), "values", values.data(), values.size()) == 0 &&
              codes_set_string(handle.get(), "packingType", packing.c_str(), &size) == 0,
          "ecCodes packs the field");
  return handle;
}

/// Every step has the same values, under its own times.
class SimulatedRun {
 public:
  struct Step {
    std::string data;
    std::string index;
    std::vector<std::pair<std::size_t, std::size_t>> messages;
  };

  explicit SimulatedRun(const std::string& packing) {
    for (const Variable& variable : kVariables) fields_.push_back(make_field(variable, packing));
  }

  std::shared_ptr<const Step> step(int hour) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(made_, [&](const auto& made) { return std::abs(made.first - hour) > 4; });
    auto& step = made_[hour];
    if (!step) step = std::make_shared<const Step>(make_step(hour));
    return step;
  }

  void forget() { made_.clear(); }

 private:
  Step make_step(int hour) {
    Step step;
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      const int start = is_gathered(kVariables[i]) ? (hour - 1) / 6 * 6 : hour;
      set_keys(fields_[i], {{"forecastTime", start}});
      if (start < hour) set_keys(fields_[i], {{"lengthOfTimeRange", hour - start}});
      const void* bytes = nullptr;
      std::size_t size = 0;
      codes_get_message(fields_[i].get(), &bytes, &size);
      step.index += fmt::format("{}:{}:d=2025061000:{}:{} hour fcst:\n", i + 1, step.data.size(),
                                kVariables[i].in_index, hour);
      step.messages.emplace_back(step.data.size(), size);
      step.data.append(static_cast<const char*>(bytes), size);
    }
    return step;
  }

  std::vector<Handle> fields_;
  std::mutex mutex_;
  std::map<int, std::shared_ptr<const Step>> made_;
};

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double time_decoding(SimulatedRun& run) {
  double seconds = 0;
  std::vector<double> values(kRows * kColumns);
  for (int hour = 1; hour <= kSteps; ++hour) {
    const auto step = run.step(hour);
    const double start = cpu_seconds();
    for (const auto& [offset, length] : step->messages) {
      const Handle handle(codes_handle_new_from_message(nullptr, &step->data[offset], length),
                          codes_handle_delete);
      std::size_t count = values.size();
      require(codes_get_double_array(handle.get(), "values", values.data(), &count) == 0,
              "ecCodes decodes the field");
    }
    seconds += cpu_seconds() - start;
  }
  run.forget();
  return seconds;
}

/// Returns the port. The child ends with this process.
int serve_from_child(SimulatedRun& run) {
  static httplib::Server server;
  server.Get(R"(.*\.f(\d+)(\.idx)?)", [&](const auto& request, httplib::Response& response) {
    const auto step = run.step(std::stoi(request.matches[1]));
    if (request.matches[2].matched) return response.set_content(step->index, "text/plain");
    response.set_content_provider(step->data.size(), "application/octet-stream",
                                  [step](std::size_t offset, std::size_t length, auto& sink) {
                                    return sink.write(&step->data[offset], length);
                                  });
  });
  const int port = server.bind_to_any_port("127.0.0.1");
  const pid_t child = fork();
  require(port > 0 && child >= 0, "the server starts");
  if (child > 0) return port;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  server.listen_after_bind();
  _exit(0);
}

/// Half plants and half farms. With the delay and the next run's 6 hours, they need 48 steps.
config::Config make_sites(int port, const std::filesystem::path& folder) {
  Random random(1);
  std::string yaml = "sites:\n";
  for (int i = 0; i < kSites; ++i) {
    yaml += fmt::format(
        "- {{id: s{}, kind: {}, capacity_mw: 1, latitude: {:.3f}, longitude: {:.3f}, horizon: 38h, "
        "weather: {{source: gfs, endpoint: 'http://127.0.0.1:{}'}}}}\n",
        i, i % 2 == 0 ? "pv" : "wind", 120 * random.uniform() - 60, 360 * random.uniform() - 180,
        port);
  }
  return config::parse(yaml, folder / "pampero.yaml");
}

}  // namespace
}  // namespace pampero

int main(int argc, char** argv) {
  using namespace pampero;
  const std::string packing = argc > 1 ? argv[1] : "grid_ccsds";
  setenv("no_proxy", "127.0.0.1", 1);
  std::string folder = std::filesystem::temp_directory_path() / "bench-weather-XXXXXX";
  require(mkdtemp(folder.data()) != nullptr, "there is a folder for the cache");
  SimulatedRun run(packing);
  const config::Config config = make_sites(serve_from_child(run), folder);
  const double decoding = time_decoding(run);

  const Time now = *parse_time("2025-06-10T05:00Z");
  const auto gather = [&] {
    const double start = cpu_seconds();
    for (const auto& runs : sources::gather_weather(config, {now, now})) {
      require(runs.size() == 1 && runs[0].times_size() == kSteps && runs[0].columns_size() >= 8,
              "each site has the whole run");
    }
    return cpu_seconds() - start;
  };
  const double fetching = gather();
  const double again = gather();
  std::uintmax_t cached = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) cached += entry.file_size();
  }
  std::filesystem::remove_all(folder);

  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("{} messages of {} by {} points, {}\n", kSteps * kVariables.size(), kColumns, kRows,
             packing);
  fmt::print("ecCodes decodes them            {:6.2f} s\n", decoding);
  fmt::print("fetched for {} sites         {:6.2f} s, {:.2f} times that\n", kSites, fetching,
             fetching / decoding);
  fmt::print("again, from {} MB of cache      {:6.2f} s\n", cached / 1'000'000, again);
  fmt::print("peak memory                     {:6} MB\n", usage.ru_maxrss / 1000);
}
