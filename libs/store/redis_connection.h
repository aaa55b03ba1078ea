#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "store/redis_store.h"

struct redisContext;
struct redisReply;
struct ssl_st;

namespace pampero::store {

/// The parts of a Redis URL, with the credentials that go with it.
struct RedisEndpoint {
  std::string host;
  int port = 6379;
  std::string database = "0";
  bool tls = false;
  std::string username;
  std::string password;
  std::filesystem::path ca_file;

  /// Throws InputError, which does not repeat the URL, since that may hold a password.
  static RedisEndpoint parse(const RedisOptions& options);
};

/// Commands that are sent together, in one round trip.
class RedisCommands {
 public:
  RedisCommands& add(const std::vector<std::string_view>& words);

  [[nodiscard]] std::string_view bytes() const { return bytes_; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::string bytes_;
  std::size_t size_ = 0;
};

/// One connection. hiredis connects and speaks the protocol; the bytes are carried here, since
/// Debian 12's version of it has no TLS. After an exception the connection cannot be used.
class RedisConnection {
 public:
  using Reply = std::unique_ptr<redisReply, void (*)(void*)>;

  explicit RedisConnection(const RedisEndpoint& endpoint);

  /// One reply for each command. Throws Unavailable, also for a reply that is an error.
  std::vector<Reply> run(const RedisCommands& commands);

 private:
  [[noreturn]] void fail(std::string_view cause) const;
  void start_tls(const RedisEndpoint& endpoint);
  void send(std::string_view bytes);
  Reply receive();

  std::string name_;
  std::unique_ptr<redisContext, void (*)(redisContext*)> context_;
  std::unique_ptr<ssl_st, void (*)(ssl_st*)> tls_;
  std::vector<char> buffer_;
};

}  // namespace pampero::store
