#include "sources/http_client.h"

#include <curl/curl.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <condition_variable>
#include <mutex>

namespace pampero::sources {
namespace {

struct Transfer {
  CURL* curl;
  const HttpClient::Sink& sink;
  HttpReply reply;
  bool has_enough = false;
};

std::size_t receive_bytes(char* bytes, std::size_t /*one*/, std::size_t count, void* state) {
  constexpr std::size_t kLongestRefusal = 4096;
  Transfer& transfer = *static_cast<Transfer*>(state);
  HttpReply& reply = transfer.reply;
  curl_easy_getinfo(transfer.curl, CURLINFO_RESPONSE_CODE, &reply.status);
  transfer.has_enough = reply.is_ok() ? !transfer.sink(reply.status, {bytes, count})
                                      : reply.refusal.append(bytes, count).size() > kLongestRefusal;
  return transfer.has_enough ? 0 : count;
}

}  // namespace

void HttpReply::throw_if_busy(std::string_view url) const {
  if (status >= 500 || status == 408 || status == 429) {
    throw Busy(fmt::format("{}: HTTP {}, the server is busy or down", url, status), retry_after);
  }
}

bool wait_unless_stopped(std::chrono::milliseconds pause, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, pause, [] { return false; });
  return !stop.stop_requested();
}

HttpClient::HttpClient(const HttpOptions& options)
    : options_(options), curl_(curl_easy_init(), curl_easy_cleanup) {
  require(curl_ != nullptr, "libcurl starts");
  const auto set = [&](CURLoption option, auto value) {
    curl_easy_setopt(curl_.get(), option, value);
  };
  set(CURLOPT_USERAGENT, "pampero");
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_CONNECTTIMEOUT, static_cast<long>(options.stall.count()));
  set(CURLOPT_LOW_SPEED_TIME, static_cast<long>(options.stall.count()));
  set(CURLOPT_LOW_SPEED_LIMIT, 1024L);
  set(CURLOPT_BUFFERSIZE, 256L << 10);
  set(CURLOPT_WRITEFUNCTION, &receive_bytes);
  set(CURLOPT_NOPROGRESS, 0L);
  set(
      CURLOPT_XFERINFOFUNCTION, +[](void* stop, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
        return static_cast<const std::stop_token*>(stop)->stop_requested() ? 1 : 0;
      });
}

HttpClient::~HttpClient() = default;

HttpReply HttpClient::get(const HttpRequest& request, const std::stop_token& stop,
                          const Sink& sink) {
  CURL* curl = curl_.get();
  std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers(nullptr, curl_slist_free_all);
  for (const std::string& header : request.headers) {
    headers.reset(curl_slist_append(headers.release(), header.c_str()));
  }
  Transfer transfer{curl, sink};
  std::array<char, CURL_ERROR_SIZE> problem{};
  curl_easy_setopt(curl, CURLOPT_URL, request.url.c_str());
  curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers.get());
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, &transfer);
  curl_easy_setopt(curl, CURLOPT_XFERINFODATA, &stop);
  curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, problem.data());
  const CURLcode code = curl_easy_perform(curl);
  curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, nullptr);
  if (code != CURLE_OK && !transfer.has_enough) {
    // A query can be thousands of characters long.
    throw Unavailable(fmt::format("{}: {}", request.url.substr(0, request.url.find('?')),
                                  problem[0] != 0 ? problem.data() : curl_easy_strerror(code)));
  }
  curl_off_t retry_after = 0;
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &transfer.reply.status);
  curl_easy_getinfo(curl, CURLINFO_RETRY_AFTER, &retry_after);
  transfer.reply.retry_after = std::chrono::seconds{std::clamp<curl_off_t>(retry_after, 0, 86'400)};
  return std::move(transfer.reply);
}

HttpReply HttpClient::get(const HttpRequest& request, const std::stop_token& stop,
                          std::string& body, std::size_t most_bytes) {
  body.clear();
  HttpReply reply = get(request, stop, [&](long, std::string_view bytes) {
    return (body += bytes).size() <= most_bytes;
  });
  if (body.size() > most_bytes) {
    throw InputError(fmt::format("{}: the answer is over {} MiB; check the endpoint",
                                 request.url.substr(0, request.url.find('?')), most_bytes >> 20));
  }
  return reply;
}

void HttpClient::with_retries(const std::stop_token& stop,
                              const std::function<void()>& attempt) const {
  auto pause = options_.first_pause;
  for (int made = 1;; ++made, pause *= 2) {
    try {
      return attempt();
    } catch (const Unavailable& error) {
      const auto* busy = dynamic_cast<const Busy*>(&error);
      const std::chrono::milliseconds asked =
          busy != nullptr ? busy->wait() : std::chrono::seconds{0};
      if (made >= options_.attempts || asked > options_.longest_pause ||
          !wait_unless_stopped(std::max(pause, asked), stop)) {
        throw;
      }
    }
  }
}

}  // namespace pampero::sources
