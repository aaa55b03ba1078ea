#include "store/redis_connection.h"

#include <fmt/core.h>
#include <hiredis/hiredis.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <cstring>
#include <span>

#include "core/error.h"

namespace pampero::store {
namespace {

constexpr timeval kConnectTimeout{.tv_sec = 3};
constexpr timeval kReplyTimeout{.tv_sec = 15};
constexpr std::size_t kBufferBytes = 256 << 10;

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned char byte = 0;
    const char* digits = text.data() + i + 1;
    const bool escaped = text[i] == '%' && i + 2 < text.size() &&
                         std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    decoded += escaped ? static_cast<char>(byte) : text[i];
    if (escaped) i += 2;
  }
  return decoded;
}

bool is_short_number(std::string_view text) {
  return !text.empty() && text.size() <= 5 &&
         std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

std::string last_tls_error() {
  const char* reason = ERR_reason_error_string(ERR_get_error());
  ERR_clear_error();
  return reason != nullptr ? reason : "the connection was closed";
}

const redisReply* first_error(const redisReply& reply) {
  if (reply.type == REDIS_REPLY_ERROR) return &reply;
  for (const redisReply* element : std::span(reply.element, reply.elements)) {
    if (element->type == REDIS_REPLY_ERROR) return element;
  }
  return nullptr;
}

}  // namespace

RedisEndpoint RedisEndpoint::parse(const RedisOptions& options) {
  RedisEndpoint endpoint{.ca_file = options.ca_file};
  std::string_view rest = options.url;
  endpoint.tls = rest.starts_with("rediss://");
  if (endpoint.tls || rest.starts_with("redis://")) rest.remove_prefix(rest.find("//") + 2);
  if (const auto at = rest.rfind('@'); at != std::string_view::npos) {
    const auto login = rest.substr(0, at);
    const auto colon = login.find(':');
    if (colon != std::string_view::npos)
      endpoint.username = percent_decoded(login.substr(0, colon));
    endpoint.password = percent_decoded(login.substr(colon + 1));
    rest.remove_prefix(at + 1);
  }
  if (const auto slash = rest.find('/'); slash != std::string_view::npos) {
    if (slash + 1 < rest.size()) endpoint.database = rest.substr(slash + 1);
    rest = rest.substr(0, slash);
  }
  std::string_view port = "6379";
  if (const auto colon = rest.rfind(':'); colon != std::string_view::npos && !rest.ends_with(']')) {
    port = rest.substr(colon + 1);
    rest = rest.substr(0, colon);
  }
  if (rest.starts_with('[') && rest.ends_with(']')) rest = rest.substr(1, rest.size() - 2);
  if (rest.empty() || !is_short_number(port) || !is_short_number(endpoint.database)) {
    throw InputError("redis: the address must read redis://HOST:PORT/DATABASE, or rediss://...");
  }
  endpoint.host = rest;
  endpoint.port = std::stoi(std::string(port));
  if (!options.username.empty()) endpoint.username = options.username;
  if (!options.password.empty()) endpoint.password = options.password;
  return endpoint;
}

RedisCommands& RedisCommands::add(const std::vector<std::string_view>& words) {
  fmt::format_to(std::back_inserter(bytes_), "*{}\r\n", words.size());
  for (const auto word : words) {
    fmt::format_to(std::back_inserter(bytes_), "${}\r\n", word.size());
    bytes_.append(word).append("\r\n");
  }
  ++size_;
  return *this;
}

RedisConnection::RedisConnection(const RedisEndpoint& endpoint)
    : name_(fmt::format("{}:{}", endpoint.host, endpoint.port)),
      context_(redisConnectWithTimeout(endpoint.host.c_str(), endpoint.port, kConnectTimeout),
               redisFree),
      tls_(nullptr, SSL_free),
      buffer_(kBufferBytes) {
  if (!context_) throw std::bad_alloc();
  if (context_->err != 0) fail(context_->errstr);
  redisSetTimeout(context_.get(), kReplyTimeout);
  redisEnableKeepAlive(context_.get());
  if (endpoint.tls) start_tls(endpoint);

  RedisCommands greeting;
  if (!endpoint.password.empty()) {
    if (endpoint.username.empty()) {
      greeting.add({"AUTH", endpoint.password});
    } else {
      greeting.add({"AUTH", endpoint.username, endpoint.password});
    }
  }
  run(greeting.add({"SELECT", endpoint.database}));
}

void RedisConnection::fail(std::string_view cause) const {
  throw Unavailable(fmt::format("Redis at {}: {}", name_, cause));
}

void RedisConnection::start_tls(const RedisEndpoint& endpoint) {
  std::signal(SIGPIPE, SIG_IGN);  // OpenSSL writes without MSG_NOSIGNAL.
  const std::unique_ptr<SSL_CTX, void (*)(SSL_CTX*)> settings(SSL_CTX_new(TLS_client_method()),
                                                              SSL_CTX_free);
  const int loaded = endpoint.ca_file.empty()
                         ? SSL_CTX_set_default_verify_paths(settings.get())
                         : SSL_CTX_load_verify_file(settings.get(), endpoint.ca_file.c_str());
  if (loaded != 1) fail(fmt::format("cannot read certificates from {}", endpoint.ca_file.string()));
  SSL_CTX_set_verify(settings.get(), SSL_VERIFY_PEER, nullptr);
  tls_.reset(SSL_new(settings.get()));
  SSL_set_tlsext_host_name(tls_.get(), endpoint.host.c_str());
  if (SSL_set1_host(tls_.get(), endpoint.host.c_str()) != 1 ||
      SSL_set_fd(tls_.get(), context_->fd) != 1 || SSL_connect(tls_.get()) != 1) {
    fail("TLS: " + last_tls_error());
  }
}

void RedisConnection::send(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto size = static_cast<int>(std::min(bytes.size(), kBufferBytes));
    const auto sent = tls_ ? SSL_write(tls_.get(), bytes.data(), size)
                           : ::send(context_->fd, bytes.data(), size, MSG_NOSIGNAL);
    if (sent < 0 && errno == EINTR) continue;
    if (sent <= 0) fail(tls_ ? last_tls_error() : std::strerror(errno));
    bytes.remove_prefix(sent);
  }
}

RedisConnection::Reply RedisConnection::receive() {
  while (true) {
    void* reply = nullptr;
    if (redisReaderGetReply(context_->reader, &reply) != REDIS_OK) fail(context_->reader->errstr);
    if (reply != nullptr) return {static_cast<redisReply*>(reply), freeReplyObject};
    // hiredis moves its unread bytes after each reply, so it is fed small pieces unless one long
    // reply is on its way.
    const auto size = context_->reader->len > kBufferBytes / 8 ? kBufferBytes : kBufferBytes / 16;
    const auto got = tls_ ? SSL_read(tls_.get(), buffer_.data(), static_cast<int>(size))
                          : ::recv(context_->fd, buffer_.data(), size, 0);
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) fail(errno == EAGAIN ? "no answer in time" : std::strerror(errno));
    if (got == 0) fail("the connection was closed");
    redisReaderFeed(context_->reader, buffer_.data(), got);
  }
}

std::vector<RedisConnection::Reply> RedisConnection::run(const RedisCommands& commands) {
  send(commands.bytes());
  std::vector<Reply> replies;
  replies.reserve(commands.size());
  while (replies.size() < commands.size()) {
    replies.push_back(receive());
    if (const redisReply* error = first_error(*replies.back())) fail({error->str, error->len});
  }
  return replies;
}

}  // namespace pampero::store
