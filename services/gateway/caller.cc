#include "services/gateway/caller.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>

#include "config/section.h"
#include "config/yaml.h"
#include "core/error.h"
#include "live/digest.h"
#include "services/gateway/refusal.h"

namespace pampero::gateway_service {
namespace {

constexpr std::size_t kShortestToken = 16;

Scope read_scope(config::Section& entry, std::string_view key, const config::Config& config) {
  Scope scope;
  for (const auto& id : entry.texts(key)) {
    if (id == "*") {
      scope.everything = true;
    } else if (const auto* portfolio = config.find_portfolio(id)) {
      scope.ids.insert(id);
      scope.ids.insert(portfolio->sites.begin(), portfolio->sites.end());
    } else {
      entry.fail(key, fmt::format(R"(there is no portfolio "{}"; name one, or "*" for all)", id));
    }
  }
  return scope;
}

std::string read_token_hash(config::Section& entry) {
  const auto token = entry.text("token");
  const auto hash = entry.text("sha256");
  if (token.has_value() == hash.has_value()) entry.fail("token", "give either token or sha256");
  if (token) {
    if (token->size() < kShortestToken || !std::ranges::all_of(*token, absl::ascii_isgraph)) {
      entry.fail("token", "it needs 16 or more ASCII characters; try `openssl rand -hex 32`");
    }
    return live::sha256(*token);
  }
  if (hash->size() != 64 || !std::ranges::all_of(*hash, absl::ascii_isxdigit)) {
    entry.fail("sha256", "it needs 64 hexadecimal digits; try `printf %s TOKEN | sha256sum`");
  }
  return absl::AsciiStrToLower(*hash);
}

}  // namespace

void Scope::check(std::string_view id) const {
  if (allows(id)) return;
  throw Refusal(Refusal::Reason::kForbidden,
                fmt::format("the token does not allow this for \"{}\"", id));
}

Callers read_tokens(const std::filesystem::path& file, const config::Config& config) {
  const config::Node document =
      config::parse_yaml(config::read_setting_file("tokens_file", file), file.string());
  config::Section root(document, file.parent_path());
  Callers callers;
  std::set<std::string> names;
  for (auto& entry : root.sections("tokens")) {
    Caller caller{.name = entry.need("name", entry.text("name")),
                  .read = read_scope(entry, "read", config),
                  .write = read_scope(entry, "write", config)};
    if (!names.insert(caller.name).second) entry.fail("name", "another token has this name");
    if (!callers.emplace(read_token_hash(entry), std::make_shared<Caller>(caller)).second) {
      entry.fail("name", "another entry has the same token; give each its own");
    }
    entry.finish();
  }
  root.finish();
  return callers;
}

}  // namespace pampero::gateway_service
