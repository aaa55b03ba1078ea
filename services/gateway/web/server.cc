#include "services/gateway/web/server.h"

#include <absl/strings/numbers.h>
#include <fmt/format.h>
#include <google/protobuf/util/json_util.h>
#include <grpcpp/channel.h>
#include <httplib.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <array>
#include <map>

#include "core/error.h"
#include "live/certificate.h"
#include "live/http_listener.h"
#include "pampero/v1/verification_service.grpc.pb.h"
#include "service/codec.h"
#include "services/gateway/refusal.h"
#include "services/gateway/rpc/peer_call.h"
#include "services/gateway/rpc/status.h"
#include "services/gateway/subjects.h"
#include "services/gateway/web/export.h"
#include "services/gateway/web/fan.h"
#include "services/gateway/web/fleet.h"
#include "services/gateway/web/plain_map.h"
#include "services/gateway/web/skies.h"

extern "C" const char pampero_chart_js[], pampero_page_index_html[], pampero_page_page_css[],
    pampero_page_api_js[], pampero_page_fan_js[], pampero_page_fleet_js[], pampero_page_link_js[],
    pampero_page_main_js[], pampero_page_schedule_js[], pampero_page_site_js[],
    pampero_page_sky_js[], pampero_page_text_js[];

namespace pampero::gateway_service {
namespace {

using httplib::Request;
using httplib::Response;

constexpr int kWebThreads = 16;
constexpr int kScoredDays = 7;
constexpr int kMostFleetRows = 1000;
/// As for a gRPC request.
constexpr std::size_t kMostUploadBytes = 4 << 20;

struct PageFile {
  const char* path;
  const char* type;
  const char* text;
};
constexpr auto kScript = "text/javascript; charset=utf-8";
constexpr std::array<PageFile, 12> kPageFiles{{
    {"/", "text/html; charset=utf-8", pampero_page_index_html},
    {"/page.css", "text/css", pampero_page_page_css},
    {"/chart.js", kScript, pampero_chart_js},
    {"/api.js", kScript, pampero_page_api_js},
    {"/fan.js", kScript, pampero_page_fan_js},
    {"/main.js", kScript, pampero_page_main_js},
    {"/sky.js", kScript, pampero_page_sky_js},
    {"/fleet.js", kScript, pampero_page_fleet_js},
    {"/link.js", kScript, pampero_page_link_js},
    {"/schedule.js", kScript, pampero_page_schedule_js},
    {"/site.js", kScript, pampero_page_site_js},
    {"/text.js", kScript, pampero_page_text_js},
}};

int http_status(grpc::StatusCode code) {
  static const std::map<grpc::StatusCode, int> statuses{
      {grpc::INVALID_ARGUMENT, 400}, {grpc::UNAUTHENTICATED, 401}, {grpc::PERMISSION_DENIED, 403},
      {grpc::NOT_FOUND, 404},        {grpc::OUT_OF_RANGE, 410},    {grpc::RESOURCE_EXHAUSTED, 429},
      {grpc::UNAVAILABLE, 503}};
  const auto found = statuses.find(code);
  return found == statuses.end() ? 500 : found->second;
}

void send_json(Response& response, const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string json;
  require(google::protobuf::util::MessageToJsonString(message, &json, options).ok(),
          "a view can be written as JSON");
  // With the charset, httplib does not compress it, which it would do with Brotli at its slowest.
  response.set_content(json, "application/json; charset=utf-8");
}

/// Without tokens, only the Host header keeps another web site from reading a page on loopback
/// by pointing a name of its own at it.
void check_host(const config::Serve& serve, const Request& request) {
  if (!serve.tokens_file.empty() || !serve.web_listen.is_loopback()) return;
  std::string host = request.get_header_value("Host");
  host =
      host.starts_with('[') ? host.substr(1, host.find(']') - 1) : host.substr(0, host.find(':'));
  if (config::Address{host}.is_loopback()) return;
  throw Refusal(Refusal::Reason::kForbidden, "open the page as localhost, or set tokens_file");
}

/// The files of a form, all of which must be named `prices`. Throws InputError otherwise.
std::vector<std::string> receive_price_tables(const Request& request,
                                              const httplib::ContentReader& read) {
  std::vector<std::string> tables;
  std::size_t room = kMostUploadBytes;
  // httplib's own limit holds neither for a chunked body nor for what a packed one unpacks to.
  const auto take_room = [&](std::size_t size) {
    if (size > room) return false;
    room -= size;
    return true;
  };
  const auto start_file = [&](const httplib::MultipartFormData& part) {
    constexpr std::size_t kCostOfPart = 1024;
    tables.emplace_back();
    return part.name == "prices" && take_room(kCostOfPart);
  };
  const auto receive = [&](const char* bytes, std::size_t size) {
    if (!take_room(size)) return false;
    if (!tables.empty()) tables.back().append(bytes, size);
    return true;
  };
  const bool is_read = request.is_multipart_form_data() ? read(start_file, receive) : read(receive);
  if (is_read && !tables.empty()) return tables;
  throw InputError(
      "send the price tables as a form's files named `prices`, of 4 MiB in all, as in curl -F "
      "prices=@prices.csv; the other parameters go in the query");
}

/// With what could end a header, or is not ASCII, percent-encoded.
std::string header_text(std::string_view text) {
  std::string encoded;
  for (const unsigned char byte : text) {
    const bool is_plain = byte >= ' ' && byte < 0x7f && byte != '%';
    encoded += is_plain ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

/// With the page's own files, which hold no data and need no token.
std::unique_ptr<httplib::Server> make_http_server(const config::Serve& serve) {
  auto server = serve.tls_cert_file.empty()
                    ? std::make_unique<httplib::Server>()
                    : std::make_unique<httplib::SSLServer>([&](SSL_CTX& context) {
                        live::serve_with_certificate(serve, context);
                        return true;
                      });
  server->new_task_queue = [] { return new httplib::ThreadPool(kWebThreads); };
  // An idle connection holds a thread, and a page opens several.
  server->set_keep_alive_timeout(1).set_read_timeout(2).set_payload_max_length(kMostUploadBytes);
  server->set_default_headers({{"Content-Security-Policy",
                                "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'"},
                               {"X-Content-Type-Options", "nosniff"},
                               {"Cache-Control", "no-store"}});
  for (const PageFile& file : kPageFiles) {
    server->Get(file.path, [file](const Request&, Response& response) {
      response.set_content(file.text, file.type);
    });
  }
  return server;
}

}  // namespace

class WebServer::Routes {
 public:
  Routes(const config::Config& config, const live::Ports& ports, archive::Archive& archive,
         Access& access, Feed& feed, const std::shared_ptr<grpc::Channel>& verification)
      : config_(config),
        ports_(ports),
        archive_(archive),
        access_(access),
        feed_(feed),
        verification_(verification ? v1::VerificationService::NewStub(verification) : nullptr),
        skies_(config, ports.store),
        fleet_(config, archive) {
    auto server = make_http_server(config.serve);
    using Answer = void (Routes::*)(const Scope&, const Request&, Response&);
    for (const auto& [path, answer] :
         std::map<std::string, Answer>{{"/api/pulse", &Routes::send_pulse},
                                       {"/api/overview", &Routes::send_overview},
                                       {"/api/fan", &Routes::send_fan},
                                       {"/api/scores", &Routes::send_scores},
                                       {"/api/sky", &Routes::send_sky},
                                       {"/api/map", &Routes::send_map},
                                       {"/api/export", &Routes::send_export}}) {
      server->Get(path, [this, answer](const Request& request, Response& response) {
        respond(response, [&] { (this->*answer)(admit(request)->read, request, response); });
      });
    }
    server->Post("/api/export", [this](const Request& request, Response& response,
                                       const httplib::ContentReader& read) {
      respond(response, [&] {
        // A refusal that left the body unread would reach a browser as a broken connection.
        const auto price_tables = receive_price_tables(request, read);
        send_schedule(admit(request)->read, request, price_tables, response);
      });
    });
    listener_.emplace(std::move(server), config.serve.web_listen, "--web-listen");
    spdlog::info("the page is on {}://{}", config.serve.tls_cert_file.empty() ? "http" : "https",
                 listener_->address().text());
  }

 private:
  static void respond(Response& response, const std::function<void()>& work) {
    const grpc::Status status = status_of([&] {
      work();
      return grpc::Status::OK;
    });
    if (status.ok()) return;
    response.status = http_status(status.error_code());
    response.set_content(status.error_message(), "text/plain; charset=utf-8");
  }

  std::shared_ptr<const Caller> admit(const Request& request) {
    check_host(config_.serve, request);
    return access_.admit(request.get_header_value("Authorization"));
  }

  void send_pulse(const Scope& /*scope*/, const Request& /*request*/, Response& response) {
    v1::PagePulse pulse;
    *pulse.mutable_now() = service::to_proto(ports_.clock.now());
    pulse.set_version(feed_.end().token());
    pulse.set_replay(ports_.clock.is_replay());
    pulse.set_market_time_zone(config_.market.time_zone);
    for (const auto& credit : config::weather_credits(config_.sites)) pulse.add_credits(credit);
    response.set_header("Pampero-Formats",
                        config_.market.parties.sender.empty() ? "csv" : "csv, entsoe");
    send_json(response, pulse);
  }

  void send_overview(const Scope& scope, const Request& request, Response& response) {
    FleetQuery query{request.get_param_value("search"), request.get_param_value("state")};
    if (request.has_param("rows") &&
        !absl::SimpleAtoi(request.get_param_value("rows"), &query.most_rows)) {
      throw InputError("rows: give a whole number");
    }
    query.most_rows = std::min(query.most_rows, kMostFleetRows);
    send_json(response, fleet_.overview(scope, query, ports_.clock.now()));
  }

  void send_fan(const Scope& scope, const Request& request, Response& response) {
    const auto zone = formats::TimeZone::named(request.has_param("time_zone")
                                                   ? request.get_param_value("time_zone")
                                                   : config_.market.time_zone);
    send_json(response, fan(config_, archive_, scope, request.get_param_value("site"), zone,
                            ports_.clock.now()));
  }

  void send_scores(const Scope& scope, const Request& request, Response& response) {
    v1::ReadScoresRequest asked;
    asked.add_sites(request.get_param_value("site"));
    asked.set_days(kScoredDays);
    check_subject(config_, scope, asked.sites(0));
    grpc::ClientContext call;
    prepare_peer_call(config_.serve, call);
    v1::ReadScoresResponse answer;
    if (!verification_ || !verification_->ReadScores(&call, asked, &answer).ok()) {
      throw Unavailable("verification is out of reach");
    }
    send_json(response, answer);
  }

  void send_sky(const Scope& scope, const Request& request, Response& response) {
    const std::string region = request.get_param_value("region");
    std::vector<std::string> framed;
    if (const std::string site = request.get_param_value("site"); !site.empty()) {
      check_subject(config_, scope, site);
      framed = members_of(config_, site);
    }
    v1::PageSky map =
        region.empty() ? plain_map(config_, scope, framed) : skies_.view(scope, region);
    fleet_.mark(map, ports_.clock.now());
    for (const std::string& id : skies_.regions(scope)) map.add_regions(id);
    send_json(response, map);
  }

  void send_map(const Scope& scope, const Request& request, Response& response) {
    const auto slot = parse_time(request.get_param_value("slot"));
    std::size_t index = 0;
    if (!slot || !absl::SimpleAtoi(request.get_param_value("index"), &index)) {
      throw InputError("give the scan's slot, and the map's index");
    }
    response.set_content(skies_.picture(scope, request.get_param_value("region"), *slot, index),
                         "image/png");
  }

  void send_export(const Scope& scope, const Request& request, Response& response) {
    send_schedule(scope, request, {}, response);
  }

  void send_schedule(const Scope& scope, const Request& request,
                     std::span<const std::string> price_tables, Response& response) {
    constexpr std::size_t kMostWarnings = 8;
    Export schedule =
        export_schedule(config_, archive_, scope, request.params, price_tables, ports_.clock.now());
    auto& warnings = schedule.warnings;
    if (warnings.size() > kMostWarnings) {
      warnings[kMostWarnings - 1] = fmt::format("and {} more", warnings.size() - kMostWarnings + 1);
      warnings.resize(kMostWarnings);
    }
    if (!warnings.empty()) {
      response.set_header("Pampero-Warnings",
                          header_text(fmt::format("{}", fmt::join(warnings, "\n"))));
    }
    response.set_header("Content-Disposition",
                        fmt::format("attachment; filename=schedule.{}", schedule.extension));
    response.set_content(schedule.text, schedule.media_type);
  }

  const config::Config& config_;
  live::Ports ports_;
  archive::Archive& archive_;
  Access& access_;
  Feed& feed_;
  std::unique_ptr<v1::VerificationService::Stub> verification_;
  Skies skies_;
  Fleet fleet_;
  std::optional<live::HttpListener> listener_;
};

WebServer::WebServer(const config::Config& config, const live::Ports& ports,
                     archive::Archive& archive, Access& access, Feed& feed,
                     const std::shared_ptr<grpc::Channel>& verification)
    : routes_(std::make_unique<Routes>(config, ports, archive, access, feed, verification)) {}

WebServer::~WebServer() = default;

}  // namespace pampero::gateway_service
