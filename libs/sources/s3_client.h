#pragma once

#include <cstdint>
#include <filesystem>
#include <stop_token>
#include <string>
#include <vector>

#include "sources/http_client.h"

namespace pampero::sources {

struct S3Object {
  std::string bucket;
  std::string key;
  std::uint64_t size = 0;
};

/// Reads public buckets, anonymously. One thread uses it at a time.
///
/// A lost connection, a busy server and a broken or short answer are tried again, and then throw
/// Unavailable. A refusal, such as a bucket or key that does not exist, throws InputError.
/// Redirects are not followed, so nothing is sent anywhere but to `endpoint`.
class S3Client {
 public:
  explicit S3Client(std::string endpoint, const HttpOptions& options = {});

  /// Every object whose key starts with `prefix`, from all pages.
  [[nodiscard]] std::vector<S3Object> list(const std::string& bucket, const std::string& prefix,
                                           const std::stop_token& stop = {});

  /// The file appears only once it has the object's size.
  void download(const S3Object& object, const std::filesystem::path& file,
                const std::stop_token& stop = {});

 private:
  std::string endpoint_;
  HttpClient http_;
};

}  // namespace pampero::sources
