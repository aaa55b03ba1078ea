#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::ingest_service {

/// Records every message of the measurements, weather and availability topics in the history, and
/// trims that to `serve.keep_history`. Fed from the topics' start, it refills an emptied store with
/// the inputs that no file holds.
[[nodiscard]] std::unique_ptr<service::Handler> make_recorder(const config::Config& config);

/// The stamp of the newest input that the recorder has seen on `topic`, for each of the sites.
[[nodiscard]] std::vector<std::optional<Time>> newest_inputs(store::Store& store,
                                                             const std::string& topic,
                                                             std::span<const std::string> sites);

}  // namespace pampero::ingest_service
