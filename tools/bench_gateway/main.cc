// Calls GetLatestForecast on a real `pampero serve` with 1,000 plants, over loopback and with a
// token. The state is in SQLite, unless PAMPERO_REDIS and PAMPERO_KAFKA, or PAMPERO_POSTGRES, are
// set.

#include <fcntl.h>
#include <fmt/core.h>
#include <grpcpp/grpcpp.h>
#include <spawn.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <thread>

#include "core/error.h"
#include "live/connect.h"
#include "live/digest.h"
#include "pampero/v1/gateway_service.grpc.pb.h"
#include "service/forecasts.h"

namespace pampero {
namespace {

namespace fs = std::filesystem;
using Stopwatch = std::chrono::steady_clock;

constexpr int kPlants = 1000;
constexpr int kCallers = 16;
constexpr Duration kRunFor{8};
constexpr auto kToken = "benchmark-0123456789";

fs::path write_configuration(const fs::path& folder) {
  std::ofstream(folder / "tokens.yaml")
      << "tokens: [{name: b, read: '*', token: " << kToken << "}]";
  std::ofstream yaml(folder / "pampero.yaml");
  yaml << "serve: {tokens_file: tokens.yaml, rate_limit: 1000000, listen: '127.0.0.1:0',\n"
          "        web_listen: '127.0.0.1:0', metrics_listen: '127.0.0.1:0'}\nsites:\n";
  for (int i = 0; i < kPlants; ++i) {
    yaml << "- {id: plant-" << i << ", kind: pv, latitude: -32, longitude: -56, capacity_mw: 50, "
         << "step: 10m, horizon: 4h, measurements: live}\n";
  }
  return folder / "pampero.yaml";
}

/// Two hours of runs for each plant, with 24 steps and 7 quantiles each.
void fill_archive(const config::Config& config) {
  const auto archive = live::open_archive(config);
  const Time now = std::chrono::floor<Duration>(std::chrono::system_clock::now());
  for (const auto& site : config.sites) {
    std::vector<v1::Forecast> runs;
    for (Time issued = now - 11 * site.step; issued <= now; issued += site.step) {
      auto forecast = service::start_forecast(site, v1::VARIABLE_POWER, "auto", issued, issued,
                                              config.quantiles);
      const Prediction prediction{
          .mean = 20, .lower = 5, .upper = 35, .quantiles = config.quantiles};
      for (int lead = 1; lead <= 24; ++lead) {
        service::add_step(forecast, issued + lead * site.step, prediction, 18);
      }
      runs.push_back(std::move(forecast));
    }
    archive->add(std::move(runs), now);
  }
}

/// `pampero serve`, while this exists.
class ServeProcess {
 public:
  explicit ServeProcess(const fs::path& config) : log_(config.parent_path() / "log") {
    std::string program = fs::read_symlink("/proc/self/exe").parent_path() / "pampero";
    std::string command = "serve";
    std::string file = config;
    std::array<char*, 4> arguments{program.data(), command.data(), file.data(), nullptr};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log_.c_str(), O_WRONLY | O_CREAT,
                                     0600);
    const int error =
        posix_spawn(&pid_, program.c_str(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) throw Unavailable(program + " cannot be run; build it first");
  }

  ~ServeProcess() {
    kill(pid_, SIGTERM);
    waitpid(pid_, nullptr, 0);
  }

  /// Waits until the log tells it.
  [[nodiscard]] std::string address() const {
    constexpr std::string_view kBefore = "gRPC on ";
    std::string log;
    for (int tries = 0; tries < 600; ++tries) {
      std::getline(std::ifstream(log_), log, '\0');
      if (const auto at = log.find(kBefore); at != std::string::npos) {
        return log.substr(at + kBefore.size(), log.find('"', at) - at - kBefore.size());
      }
      std::this_thread::sleep_for(std::chrono::milliseconds{100});
    }
    throw Unavailable("pampero serve did not start:\n" + log);
  }

 private:
  fs::path log_;
  pid_t pid_ = 0;
};

/// Each caller makes its next call when its last is answered.
void measure(const std::string& address, const char* title, const std::string& token,
             grpc::StatusCode expected) {
  grpc::ChannelArguments direct;
  direct.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const auto stub = v1::GatewayService::NewStub(
      grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), direct));
  std::mutex mutex;
  std::vector<double> milliseconds;
  int wrong = 0;
  const auto end = Stopwatch::now() + kRunFor;
  const auto call_until_end = [&](int plant) {
    for (auto start = Stopwatch::now(); start < end; start = Stopwatch::now()) {
      grpc::ClientContext context;
      context.set_deadline(std::chrono::system_clock::now() + kRunFor);
      context.AddMetadata("authorization", "Bearer " + token);
      v1::GetLatestForecastRequest request;
      request.set_site(fmt::format("plant-{}", plant = (plant + 37) % kPlants));
      v1::GetLatestForecastResponse response;
      const auto status = stub->GetLatestForecast(&context, request, &response);
      const std::chrono::duration<double, std::milli> taken = Stopwatch::now() - start;
      const std::scoped_lock lock(mutex);
      milliseconds.push_back(taken.count());
      if (status.error_code() != expected ||
          (status.ok() && response.forecast().steps_size() != 24)) {
        ++wrong;
      }
    }
  };
  std::vector<std::jthread> callers(kCallers);
  for (int i = 0; i < kCallers; ++i)
    callers[i] = std::jthread(call_until_end, i * kPlants / kCallers);
  callers.clear();

  if (wrong > 0) throw Unavailable(fmt::format("{} calls got a wrong answer", wrong));
  std::ranges::sort(milliseconds);
  const auto calls = milliseconds.size();
  const double rate = static_cast<double>(calls) / kRunFor.count();
  fmt::print("{:<22} {:6.0f} calls/s   p50 {:5.2f} ms   p99 {:5.2f} ms\n", title, rate,
             milliseconds[calls / 2], milliseconds[calls * 99 / 100]);
}

void run(const fs::path& folder) {
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  const config::Config config = config::load(write_configuration(folder));
  fill_archive(config);
  const ServeProcess server(config.file);
  const std::string address = server.address();
  fmt::print("{} plants in {}, {} callers\n", kPlants,
             !config.serve.postgres.empty() ? "PostgreSQL"
             : config.serve.redis.empty()   ? "SQLite"
                                            : "Redis",
             kCallers);
  measure(address, "with a wrong token", "wrong", grpc::UNAUTHENTICATED);
  measure(address, "GetLatestForecast", kToken, grpc::OK);
}

}  // namespace
}  // namespace pampero

int main() {
  const auto folder = std::filesystem::temp_directory_path() / pampero::live::random_name();
  std::filesystem::create_directory(folder);
  int status = 0;
  try {
    pampero::run(folder);
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    status = 1;
  }
  std::filesystem::remove_all(folder);
  return status;
}
