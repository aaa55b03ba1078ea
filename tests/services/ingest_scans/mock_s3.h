#pragma once

#include <httplib.h>

#include <deque>
#include <map>
#include <mutex>
#include <thread>

namespace pampero::ingest_service {

/// Just enough of S3, on loopback: ListObjectsV2 in pages of two keys, and GetObject.
class MockS3 {
 public:
  enum class Fault { kBusy, kCutShort, kGone };

  MockS3() {
    setenv("no_proxy", "127.0.0.1", 1);
    server_.set_keep_alive_max_count(1);
    server_.Get("/(.+)",
                [this](const auto& request, auto& response) { answer(request, response); });
    port_ = server_.bind_to_any_port("127.0.0.1");
    thread_ = std::jthread([this] { server_.listen_after_bind(); });
    while (!server_.is_running()) std::this_thread::yield();
  }
  ~MockS3() { server_.stop(); }
  MockS3(const MockS3&) = delete;
  MockS3& operator=(const MockS3&) = delete;

  [[nodiscard]] std::string endpoint() const { return "http://127.0.0.1:" + std::to_string(port_); }

  /// `path` is BUCKET/KEY.
  void put(const std::string& path, const std::string& bytes) {
    const std::scoped_lock lock(mutex_);
    objects_[path] = bytes;
  }

  /// Spoils the next `count` requests whose path has `part` in it.
  void fail(const std::string& part, Fault fault, std::size_t count) {
    const std::scoped_lock lock(mutex_);
    faults_[part].assign(count, fault);
  }

  [[nodiscard]] int requests() const { return requests_; }

 private:
  void answer(const httplib::Request& request, httplib::Response& response) {
    const std::scoped_lock lock(mutex_);
    ++requests_;
    const std::string path = request.matches[1];
    if (request.get_param_value("list-type") == "2") {
      response.body = listing(path + "/", request);
    } else {
      response.body = objects_.at(path);
    }
    for (auto& [part, faults] : faults_) {
      if (faults.empty() || !path.contains(part)) continue;
      const Fault fault = faults.front();
      faults.pop_front();
      response.body.resize(response.body.size() - 5);
      response.status = fault == Fault::kBusy ? 503 : fault == Fault::kGone ? 404 : 200;
    }
  }

  [[nodiscard]] std::string listing(const std::string& bucket,
                                    const httplib::Request& request) const {
    // Real tokens have these characters too, and come back wrong unless they are encoded.
    const std::string mark = "+/=";
    const std::string prefix = bucket + request.get_param_value("prefix");
    const std::string token = request.get_param_value("continuation-token");
    if (!token.empty() && !token.starts_with(mark)) return "<Error>bad token</Error>";
    auto object = objects_.lower_bound(token.empty() ? prefix : token.substr(mark.size()));
    const auto more = [&] { return object != objects_.end() && object->first.starts_with(prefix); };
    std::string xml = R"(<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">)";
    for (int count = 0; count < 2 && more(); ++count, ++object) {
      xml += "<Contents><Key>" + object->first.substr(bucket.size()) + "</Key><Size>" +
             std::to_string(object->second.size()) + "</Size></Contents>";
    }
    if (!more()) return xml + "<IsTruncated>false</IsTruncated></ListBucketResult>";
    return xml + "<IsTruncated>true</IsTruncated><NextContinuationToken>" + mark + object->first +
           "</NextContinuationToken></ListBucketResult>";
  }

  std::mutex mutex_;
  std::map<std::string, std::string> objects_;
  std::map<std::string, std::deque<Fault>> faults_;
  std::atomic<int> requests_ = 0;
  int port_ = 0;
  httplib::Server server_;
  std::jthread thread_;
};

}  // namespace pampero::ingest_service
