#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "config/config.h"

namespace pampero::gateway_service {

/// The portfolios that a token names, and their sites.
struct Scope {
  bool everything = false;
  std::set<std::string, std::less<>> ids;

  [[nodiscard]] bool allows(std::string_view id) const { return everything || ids.contains(id); }

  /// Throws Refusal, in the same words whether or not there is such a site.
  void check(std::string_view id) const;
};

/// Whoever holds one token.
struct Caller {
  std::string name;
  Scope read;
  Scope write;
};

/// By the SHA-256 of their tokens.
using Callers = std::map<std::string, std::shared_ptr<const Caller>>;

/// Reads the tokens file. Throws InputError, which never quotes a token.
[[nodiscard]] Callers read_tokens(const std::filesystem::path& file, const config::Config& config);

}  // namespace pampero::gateway_service
