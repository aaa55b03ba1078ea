#include "sources/s3_client.h"

#include <curl/curl.h>
#include <fmt/core.h>
#include <pugixml.hpp>

#include <array>
#include <condition_variable>
#include <fstream>
#include <mutex>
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

}  // namespace

class S3Client::Connection {
 public:
  /// Takes the next bytes of a body, and returns false to give up.
  using Sink = std::function<bool(std::string_view)>;

  explicit Connection(std::chrono::seconds stall) {
    require(curl_ != nullptr, "libcurl starts");
    set(CURLOPT_USERAGENT, "pampero");
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_FAILONERROR, 1L);
    set(CURLOPT_CONNECTTIMEOUT, static_cast<long>(stall.count()));
    set(CURLOPT_LOW_SPEED_TIME, static_cast<long>(stall.count()));
    set(CURLOPT_LOW_SPEED_LIMIT, 1024L);
    set(CURLOPT_ERRORBUFFER, problem_.data());
    set(
        CURLOPT_WRITEFUNCTION, +[](char* bytes, std::size_t, std::size_t count, void* sink) {
          return (*static_cast<const Sink*>(sink))({bytes, count}) ? count : 0;
        });
    set(CURLOPT_NOPROGRESS, 0L);
    set(
        CURLOPT_XFERINFOFUNCTION, +[](void* stop, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
          return static_cast<const std::stop_token*>(stop)->stop_requested() ? 1 : 0;
        });
  }

  void get(const std::string& url, const std::stop_token& stop, const Sink& sink) {
    set(CURLOPT_URL, url.c_str());
    set(CURLOPT_WRITEDATA, &sink);
    set(CURLOPT_XFERINFODATA, &stop);
    problem_[0] = '\0';
    const CURLcode code = curl_easy_perform(curl_.get());
    long status = 0;
    curl_easy_getinfo(curl_.get(), CURLINFO_RESPONSE_CODE, &status);
    if (status >= 300 && status < 500 && status != 408 && status != 429) {
      throw InputError(fmt::format(
          "{}: HTTP {}; check that the bucket exists, is public and is served at this endpoint",
          url, status));
    }
    if (code != CURLE_OK) {
      throw Unavailable(fmt::format("{}: {}", url,
                                    problem_[0] != 0 ? problem_.data() : curl_easy_strerror(code)));
    }
  }

 private:
  template <typename Value>
  void set(CURLoption option, Value value) {
    curl_easy_setopt(curl_.get(), option, value);
  }

  std::array<char, CURL_ERROR_SIZE> problem_{};
  std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> curl_{curl_easy_init(), curl_easy_cleanup};
};

S3Client::S3Client(std::string endpoint, const S3Options& options)
    : endpoint_(std::move(endpoint)),
      options_(options),
      connection_(std::make_unique<Connection>(options.stall)) {}

S3Client::~S3Client() = default;

std::vector<S3Object> S3Client::list(const std::string& bucket, const std::string& prefix,
                                     const std::stop_token& stop) {
  const std::string first_url =
      fmt::format("{}/{}?list-type=2&prefix={}", endpoint_, bucket, url_encoded(prefix));
  std::vector<S3Object> objects;
  std::set<std::string> tokens;
  for (std::string url = first_url;;) {
    ListPage page;
    with_retries(stop, [&] {
      std::string xml;
      connection_->get(
          url, stop, [&](std::string_view bytes) { return (xml += bytes).size() < kLongestPage; });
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
    connection_->get(url, stop, [&](std::string_view bytes) {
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
    with_retries(stop, attempt);
    std::filesystem::rename(partial, file);
  } catch (...) {
    std::filesystem::remove(partial, error);
    throw;
  }
}

void S3Client::with_retries(const std::stop_token& stop,
                            const std::function<void()>& attempt) const {
  auto pause = options_.first_pause;
  for (int made = 1;; ++made, pause *= 2) {
    try {
      return attempt();
    } catch (const Unavailable&) {
      if (made >= options_.attempts) throw;
      std::mutex mutex;
      std::unique_lock lock(mutex);
      std::condition_variable_any().wait_for(lock, stop, pause, [] { return false; });
      if (stop.stop_requested()) throw;
    }
  }
}

}  // namespace pampero::sources
