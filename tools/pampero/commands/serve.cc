#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include "archive/store_archive.h"
#include "core/error.h"
#include "live/connect.h"
#include "live/json_log.h"
#include "models/store.h"
#include "store/sqlite_store.h"
#include "tools/pampero/options.h"
#include "tools/pampero/serve/process.h"
#include "tools/pampero/serve/renewal.h"
#include "tools/pampero/services.h"

namespace pampero::cli {
namespace {

config::Config load_for_serving(const Arguments& arguments) {
  config::Config config = config::load(*arguments.text("CONFIG"));
  auto& serve = config.serve;
  for (const auto& [flag, key] : {std::pair{"--listen", "listen"},
                                  {"--web-listen", "web_listen"},
                                  {"--metrics-listen", "metrics_listen"}}) {
    if (const auto value = arguments.text(flag)) config::override_serve(serve, flag, key, *value);
  }
  if (arguments.has("--insecure")) serve.insecure = true;
  if (const auto file = arguments.text("--store")) {
    config.store = *file;
    if (!serve.redis.empty())
      throw InputError("--store: Redis is configured; use one or the other");
  }
  if (arguments.has("--service") && (serve.kafka.empty() || serve.redis.empty())) {
    throw InputError(
        "--service: separate processes need Kafka and Redis; set PAMPERO_KAFKA and PAMPERO_REDIS, "
        "or leave it out to run all in one");
  }
  if (!serve.redis.empty() && serve.kafka.empty()) {
    throw InputError("redis: serving from it needs Kafka too; set PAMPERO_KAFKA, or unset redis");
  }
  return config;
}

std::optional<live::Replay> read_replay(const Arguments& arguments) {
  const auto from = arguments.time("--replay-from");
  if (!from) {
    if (!arguments.has("--replay-speed") && !arguments.has("--replay-until")) return std::nullopt;
    throw InputError("--replay-speed and --replay-until need --replay-from");
  }
  const live::Replay replay{.from = *from,
                            .until = arguments.time("--replay-until").value_or(kDistantFuture),
                            .speed = arguments.number("--replay-speed").value_or(1)};
  if (replay.until < replay.from) throw InputError("--replay-until: it is before --replay-from");
  const bool is_sensible = replay.speed >= 0.01 && replay.speed <= 1e6;
  if (!is_sensible) throw InputError("--replay-speed: give a number from 0.01 to 1000000");
  return replay;
}

/// A replay starts afresh each time and leaves the real state alone, unless it is given a store.
std::unique_ptr<archive::Archive> open_scratch_archive(const config::Config& config, Time from) {
  auto scratch = std::make_unique<store::SqliteStore>();
  if (live::has_store(config)) {
    models::copy_models(*live::open_store(config), *scratch, from);
  }
  return archive::archive_in(std::move(scratch));
}

/// Two processes would take the same places in the file's queues. The lock ends with the process.
void lock_store_file(const std::filesystem::path& file) {
  if (flock(open(file.c_str(), O_RDONLY | O_CLOEXEC), LOCK_EX | LOCK_NB) == 0) return;
  if (errno != EWOULDBLOCK) return;  // The file system has no such locks.
  throw InputError(fmt::format(
      "{}: another `pampero serve` is using it; stop that, or pass --store", file.string()));
}

void run_serve(const Arguments& arguments) {
  live::log_as_json();
  live::SecretWatch secrets = watch_variables();
  const config::Config config = load_for_serving(arguments);
  watch_settings(config, secrets);
  const auto replay = read_replay(arguments);
  const auto names = arguments.has("--service") ? arguments.texts("--service") : service_names();
  const bool is_trial = replay && !arguments.has("--store") && config.serve.redis.empty();
  const auto archive =
      is_trial ? open_scratch_archive(config, replay->from) : live::open_archive(config);
  if (!is_trial && config.serve.redis.empty()) lock_store_file(config.store);
  run_services(config, {names.begin(), names.end()}, *archive, replay, std::move(secrets));
}

}  // namespace

Command serve_command() {
  return {
      .name = "serve",
      .summary = "Run the live services: all in one process, or some on Kafka and Redis",
      .details =
          "Runs until SIGTERM or Ctrl-C, and logs JSON. Each key of the configuration's `serve:`\n"
          "can be set by a variable, such as PAMPERO_KAFKA or PAMPERO_REDIS_PASSWORD_FILE.\n"
          "Example: pampero serve pampero.yaml --replay-from 2025-01-15T15:00Z --replay-speed 60",
      .options =
          {config_option(),
           {.name = "--service",
            .value = "NAME",
            .help = "Run only this one; may be repeated",
            .repeatable = true},
           {.name = "--listen", .value = "HOST:PORT", .help = "For gRPC (127.0.0.1:50051)"},
           {.name = "--web-listen",
            .value = "HOST:PORT",
            .help = "For the page and exports (127.0.0.1:8470)"},
           {.name = "--metrics-listen",
            .value = "HOST:PORT",
            .help = "For /metrics, /healthz and /readyz (127.0.0.1:9464)"},
           {.name = "--insecure", .help = "Listen beyond loopback without TLS or tokens"},
           {.name = "--store", .value = "FILE", .help = "Keep the state in this SQLite file"},
           {.name = "--replay-from",
            .value = "TIME",
            .help = "Start the clock here, and take each input as its time comes"},
           {.name = "--replay-speed", .value = "N", .help = "Run the clock N times as fast (1)"},
           {.name = "--replay-until",
            .value = "TIME",
            .help = "Stop the clock here, and keep serving"}},
      .run = run_serve};
}

}  // namespace pampero::cli
