#pragma once

#include <memory>

#include "bus/bus.h"
#include "config/config.h"
#include "store/store.h"

namespace pampero::live {

/// Redis, if the configuration or the environment names one; else the SQLite file `config.store`.
[[nodiscard]] std::unique_ptr<store::Store> open_store(const config::Config& config);

/// The brokers that `serve.kafka` names.
[[nodiscard]] std::unique_ptr<bus::Bus> open_kafka(const config::Serve& serve);

}  // namespace pampero::live
