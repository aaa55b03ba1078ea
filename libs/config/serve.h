#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

#include "core/time.h"

namespace pampero::config {

class Section;

/// Where a server listens, or is reached.
struct Address {
  std::string host;  ///< A name or an IP address, without brackets.
  int port = 0;      ///< To listen, 0 takes any free port.

  /// "host:port", or "[::1]:port".
  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool is_loopback() const;
};

/// How the live services are reached, and what they connect to. Each key of `serve:` can also be
/// set by the variable PAMPERO_KEY, or by a file that PAMPERO_KEY_FILE names.
struct Serve {
  /// Brokers, "host:port,host:port". Empty keeps the queue in the store.
  std::string kafka;
  /// For librdkafka. PAMPERO_RDKAFKA_SASL_PASSWORD sets `sasl.password`, and so on.
  std::map<std::string, std::string> kafka_properties;
  /// Put before the name of every topic and consumer group, so that brokers can be shared.
  std::string kafka_prefix;
  /// Of each new topic. It is the most replicas of one service that can be kept busy.
  int partitions = 12;
  /// Of each new topic; -1 is the broker's default.
  int replication = -1;

  /// "redis://host:port/database", or "rediss://..." for TLS. Empty uses the SQLite file.
  std::string redis;
  std::string redis_username;
  std::string redis_password;
  std::filesystem::path redis_ca_file;

  /// A libpq URL. With it, Redis or the SQLite file holds only the pixels of recent scans.
  std::string postgres;
  std::string postgres_password;

  /// gRPC: the gateway's API, or else the calls that the gateway makes to this process.
  Address listen{"127.0.0.1", 50051};
  /// HTTP: the gateway's page and exports.
  Address web_listen{"127.0.0.1", 8470};
  /// HTTP: /metrics, /healthz and /readyz.
  Address metrics_listen{"127.0.0.1", 9464};
  /// Where the gateway finds these services when they run in another process.
  std::string verification_address;
  std::string pv_address;
  std::string wind_address;

  std::filesystem::path tls_cert_file;
  std::filesystem::path tls_key_file;
  /// With it, the gateway calls the other services over TLS.
  std::filesystem::path tls_ca_file;
  std::filesystem::path tokens_file;
  /// What the gateway shows to the other services.
  std::string peer_token;
  /// Allows listening beyond loopback without TLS or tokens.
  bool insecure = false;
  /// Calls a second for each token, on each replica of the gateway.
  int rate_limit = 1000;

  /// How often `ingest` looks for new scans and changed tables.
  Duration poll_interval = std::chrono::seconds{5};
  /// How long measurements and weather runs are kept, to fit on.
  Duration keep_history = std::chrono::days{1100};
  /// How long the archive keeps past forecasts. With `postgres`, the default is 1100 days.
  Duration keep_forecasts = std::chrono::days{7};
};

/// Reads `serve:`, and then the environment, which overrides it.
[[nodiscard]] Serve read_serve(Section& root);

/// The text of a file that `setting` names, less any white space at its end. Throws InputError.
[[nodiscard]] std::string read_setting_file(std::string_view setting,
                                            const std::filesystem::path& file);

/// Sets one key from the command line. Errors name `flag`.
void override_serve(Serve& serve, std::string_view flag, std::string key, std::string value);

}  // namespace pampero::config
