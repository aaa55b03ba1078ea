#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

namespace pampero::sources {

struct S3Object {
  std::string bucket;
  std::string key;
  std::uint64_t size = 0;
};

struct S3Options {
  /// For each request. The pause between them starts at `first_pause` and doubles.
  int attempts = 4;
  std::chrono::milliseconds first_pause{250};
  /// A connection, or a transfer, that makes no progress for this long has failed.
  std::chrono::seconds stall{20};
};

/// Reads public buckets, anonymously. One thread uses it at a time.
///
/// A lost connection, a busy server and a broken or short answer are tried again, and then throw
/// Unavailable. A refusal, such as a bucket or key that does not exist, throws InputError.
/// Redirects are not followed, so nothing is sent anywhere but to `endpoint`.
class S3Client {
 public:
  explicit S3Client(std::string endpoint, const S3Options& options = {});
  ~S3Client();
  S3Client(const S3Client&) = delete;
  S3Client& operator=(const S3Client&) = delete;

  /// Every object whose key starts with `prefix`, from all pages.
  [[nodiscard]] std::vector<S3Object> list(const std::string& bucket, const std::string& prefix,
                                           const std::stop_token& stop = {});

  /// The file appears only once it has the object's size.
  void download(const S3Object& object, const std::filesystem::path& file,
                const std::stop_token& stop = {});

 private:
  class Connection;

  void with_retries(const std::stop_token& stop, const std::function<void()>& attempt) const;

  std::string endpoint_;
  S3Options options_;
  std::unique_ptr<Connection> connection_;
};

}  // namespace pampero::sources
