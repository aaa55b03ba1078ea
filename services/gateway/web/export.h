#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "archive/archive.h"
#include "config/config.h"
#include "services/gateway/caller.h"

namespace pampero::gateway_service {

struct Export {
  std::string text;
  std::string media_type;
  std::string extension;
  std::vector<std::string> warnings;
};

/// The schedule of a site or portfolio from the archive. docs/exports.md lists the `parameters`.
/// Throws InputError or Refusal.
[[nodiscard]] Export export_schedule(const config::Config& config, archive::Archive& archive,
                                     const Scope& scope,
                                     const std::multimap<std::string, std::string>& parameters,
                                     std::span<const std::string> price_tables, Time now);

}  // namespace pampero::gateway_service
