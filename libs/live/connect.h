#pragma once

#include <memory>

#include "archive/archive.h"
#include "bus/bus.h"
#include "config/config.h"
#include "store/redis_store.h"

namespace pampero::live {

/// PostgreSQL, if the configuration or the environment names it; else Redis, if that is named; else
/// the SQLite file `config.store`.
[[nodiscard]] std::unique_ptr<archive::Archive> open_archive(const config::Config& config);

/// The same for a command that ends, which neither waits for a server nor moves data.
[[nodiscard]] std::unique_ptr<store::Store> open_store(const config::Config& config);

/// False where opening one would only make a new file.
[[nodiscard]] bool has_store(const config::Config& config);

[[nodiscard]] store::RedisOptions redis_options(const config::Serve& serve);

/// The brokers that `serve.kafka` names.
[[nodiscard]] std::unique_ptr<bus::Bus> open_kafka(const config::Serve& serve);

}  // namespace pampero::live
