#include "sources/s3_client.h"

#include <fmt/core.h>
#include <pugixml.hpp>

#include <fstream>
#include <random>
#include <set>

#include "core/error.h"

namespace pampero::sources {
namespace {

/// A page of 1,000 keys takes about 400 kB.
constexpr std::size_t kLongestPage = 16 << 20;
constexpr std::size_t kMostPages = 1000;
/// Four times the largest full disk.
constexpr std::uint64_t kLargestObject = std::uint64_t{2} << 30;

std::string url_encoded(std::string_view text, std::string_view also_plain = "") {
  std::string encoded;
  for (const char c : text) {
    const bool plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
                       std::string_view("-_.~").contains(c) || also_plain.contains(c);
    encoded += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return encoded;
}

struct ListPage {
  std::vector<S3Object> objects;
  std::string next_token;  ///< Empty on the last page.
};

ListPage parse_list_page(const std::string& xml, const std::string& bucket,
                         const std::string& url) {
  pugi::xml_document document;
  const bool parsed = document.load_buffer(xml.data(), xml.size());
  const pugi::xml_node result = document.child("ListBucketResult");
  const bool more = result.child("IsTruncated").text().as_bool();
  ListPage page{.next_token = more ? result.child_value("NextContinuationToken") : ""};
  if (!parsed || result.empty() || (more && page.next_token.empty())) {
    throw Unavailable(fmt::format("{}: the answer is not a whole listing", url));
  }
  for (const pugi::xml_node object : result.children("Contents")) {
    page.objects.push_back(
        {bucket, object.child_value("Key"), object.child("Size").text().as_ullong()});
  }
  return page;
}

void get_object(HttpClient& http, const std::string& url, const std::stop_token& stop,
                const std::function<bool(std::string_view)>& sink) {
  const HttpReply reply =
      http.get({url}, stop, [&](long, std::string_view bytes) { return sink(bytes); });
  reply.throw_if_busy(url);
  if (!reply.is_ok()) {
    throw InputError(fmt::format(
        "{}: HTTP {}; check that the bucket exists, is public and is served at this endpoint", url,
        reply.status));
  }
}

}  // namespace

S3Client::S3Client(std::string endpoint, const HttpOptions& options)
    : endpoint_(std::move(endpoint)), http_(options) {}

std::vector<S3Object> S3Client::list(const std::string& bucket, const std::string& prefix,
                                     const std::stop_token& stop) {
  const std::string first_url =
      fmt::format("{}/{}?list-type=2&prefix={}", endpoint_, bucket, url_encoded(prefix));
  std::vector<S3Object> objects;
  std::set<std::string> tokens;
  for (std::string url = first_url;;) {
    ListPage page;
    http_.with_retries(stop, [&] {
      std::string xml;
      get_object(http_, url, stop,
                 [&](std::string_view bytes) { return (xml += bytes).size() < kLongestPage; });
      page = parse_list_page(xml, bucket, url);
    });
    objects.insert(objects.end(), page.objects.begin(), page.objects.end());
    if (page.next_token.empty()) return objects;
    if (!tokens.insert(page.next_token).second || tokens.size() > kMostPages) {
      throw Unavailable(fmt::format("{}: the listing never ends", first_url));
    }
    url = first_url + "&continuation-token=" + url_encoded(page.next_token);
  }
}

void S3Client::download(const S3Object& object, const std::filesystem::path& file,
                        const std::stop_token& stop) {
  const std::string url =
      fmt::format("{}/{}/{}", endpoint_, object.bucket, url_encoded(object.key, "/"));
  if (object.size > kLargestObject) {
    throw InputError(fmt::format("{}: {} bytes is too large for a scan", url, object.size));
  }
  std::error_code error;
  std::filesystem::create_directories(file.parent_path(), error);
  // Its own name, since another region or replica may be fetching the same file.
  const std::string partial = fmt::format("{}.{:x}.part", file.string(), std::random_device()());
  const auto attempt = [&] {
    std::ofstream stream(partial, std::ios::binary);
    const auto require_written = [&] {
      if (stream) return;
      throw Unavailable(fmt::format("{}: cannot be written: {}", file.string(),
                                    std::generic_category().message(errno)));
    };
    require_written();
    std::uint64_t received = 0;
    get_object(http_, url, stop, [&](std::string_view bytes) {
      stream << bytes;
      return (received += bytes.size()) <= object.size;
    });
    stream.close();
    require_written();
    if (received != object.size) {
      throw Unavailable(fmt::format("{}: only {} of {} bytes came", url, received, object.size));
    }
  };
  try {
    http_.with_retries(stop, attempt);
    std::filesystem::rename(partial, file);
  } catch (...) {
    std::filesystem::remove(partial, error);
    throw;
  }
}

}  // namespace pampero::sources
