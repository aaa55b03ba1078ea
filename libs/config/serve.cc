#include "config/serve.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>
#include <arpa/inet.h>
#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

#include "config/section.h"
#include "core/error.h"

namespace pampero::config {
namespace {

std::optional<Address> read_address(Section& section, std::string_view key) {
  const auto text = section.text(key);
  if (!text) return std::nullopt;
  const auto colon = text->rfind(':');
  Address address{.host = text->substr(0, colon)};
  if (address.host.starts_with('[') && address.host.ends_with(']')) {
    address.host = address.host.substr(1, address.host.size() - 2);
  }
  if (colon == std::string::npos || address.host.empty() ||
      !absl::SimpleAtoi(text->substr(colon + 1), &address.port) || address.port < 0 ||
      address.port > 65535) {
    section.fail(key, fmt::format("\"{}\" is not HOST:PORT, such as 127.0.0.1:50051", *text));
  }
  return address;
}

template <typename T>
void set_if_given(T& setting, std::optional<T> value) {
  if (value) setting = *std::move(value);
}

void read_serve_keys(Section& section, Serve& serve) {
  using std::chrono::days;
  set_if_given(serve.kafka, section.text("kafka"));
  set_if_given(serve.kafka_prefix, section.text("kafka_prefix"));
  set_if_given(serve.partitions, section.integer("partitions", {1, 10'000}));
  set_if_given(serve.replication, section.integer("replication", {1, 100}));
  set_if_given(serve.redis, section.text("redis"));
  set_if_given(serve.redis_username, section.text("redis_username"));
  set_if_given(serve.redis_password, section.text("redis_password"));
  set_if_given(serve.redis_ca_file, section.path("redis_ca_file"));
  set_if_given(serve.postgres, section.text("postgres"));
  set_if_given(serve.postgres_password, section.text("postgres_password"));
  set_if_given(serve.listen, read_address(section, "listen"));
  set_if_given(serve.web_listen, read_address(section, "web_listen"));
  set_if_given(serve.metrics_listen, read_address(section, "metrics_listen"));
  set_if_given(serve.verification_address, section.text("verification_address"));
  set_if_given(serve.pv_address, section.text("pv_address"));
  set_if_given(serve.wind_address, section.text("wind_address"));
  set_if_given(serve.tls_cert_file, section.path("tls_cert_file"));
  set_if_given(serve.tls_key_file, section.path("tls_key_file"));
  set_if_given(serve.tls_ca_file, section.path("tls_ca_file"));
  set_if_given(serve.tokens_file, section.path("tokens_file"));
  set_if_given(serve.peer_token, section.text("peer_token"));
  set_if_given(serve.insecure, section.flag("insecure"));
  set_if_given(serve.rate_limit, section.integer("rate_limit", {1, 1e9}));
  set_if_given(serve.poll_interval,
               section.duration("poll_interval", Duration{1}, std::chrono::minutes{10}));
  set_if_given(serve.keep_history, section.duration("keep_history", days{1}, days{36'500}));
  set_if_given(serve.keep_forecasts,
               section.duration("keep_forecasts", std::chrono::hours{1}, days{36'500}));
}

/// The PAMPERO_ variables as keys in lower case. Other programs set such variables too (Kubernetes
/// does for each Service), so one that is not a setting is no error.
Node environment_settings() {
  Node settings{.kind = Node::Kind::kMap, .place = "the environment"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const auto equals = text.find('=');
    if (!text.starts_with("PAMPERO_") || equals == std::string_view::npos) continue;
    const auto variable = text.substr(0, equals);
    Node node{.place = std::string(variable),
              .key = absl::AsciiStrToLower(std::string(variable.substr(variable.find('_') + 1))),
              .text = std::string(text.substr(equals + 1))};
    if (node.text.empty()) continue;
    const bool is_path =
        node.key == "tokens_file" || node.key == "redis_ca_file" || node.key.starts_with("tls_");
    if (node.key.ends_with("_file") && !is_path) {
      node.key.resize(node.key.rfind('_'));
      node.text = read_setting_file(variable, node.text);
    }
    settings.children.push_back(std::move(node));
  }
  return settings;
}

}  // namespace

std::string Address::text() const {
  return host.contains(':') ? fmt::format("[{}]:{}", host, port) : fmt::format("{}:{}", host, port);
}

bool Address::is_loopback() const {
  in_addr ip4{};
  if (inet_pton(AF_INET, host.c_str(), &ip4) == 1) return ntohl(ip4.s_addr) >> 24 == 127;
  return host == "localhost" || host == "::1";
}

std::string read_setting_file(std::string_view setting, const std::filesystem::path& file) {
  std::ifstream stream(file);
  if (!stream || std::filesystem::is_directory(file)) {
    throw InputError(fmt::format("{}: cannot read the file {}", setting, file.string()));
  }
  std::ostringstream text;
  text << stream.rdbuf();
  return std::string(absl::StripTrailingAsciiWhitespace(text.str()));
}

Serve read_serve(Section& root) {
  Serve serve{.keep_forecasts = Duration{0}};
  if (auto section = root.section("serve")) {
    read_serve_keys(*section, serve);
    for (auto& [name, value] : section->pairs("kafka_properties")) {
      serve.kafka_properties[name] = std::move(value);
    }
    section->finish();
  }
  const Node settings = environment_settings();
  Section environment(settings, std::filesystem::current_path());
  read_serve_keys(environment, serve);
  environment.warn_of_slips();
  if (serve.keep_forecasts == Duration{0}) {
    serve.keep_forecasts = serve.postgres.empty() ? Serve{}.keep_forecasts : Serve{}.keep_history;
  }
  for (const Node& node : settings.children) {
    if (!node.key.starts_with("rdkafka_")) continue;
    const auto name = node.key.substr(node.key.find('_') + 1);
    serve.kafka_properties[absl::StrReplaceAll(name, {{"_", "."}})] = node.text;
  }
  return serve;
}

void override_serve(Serve& serve, std::string_view flag, std::string key, std::string value) {
  const Node settings{
      .kind = Node::Kind::kMap,
      .children = {{.place = std::string(flag), .key = std::move(key), .text = std::move(value)}}};
  Section section(settings, std::filesystem::current_path());
  read_serve_keys(section, serve);
  section.finish();
}

}  // namespace pampero::config
