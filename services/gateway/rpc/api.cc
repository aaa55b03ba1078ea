#include "services/gateway/rpc/api.h"

#include <fmt/core.h>
#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>
#include <spdlog/spdlog.h>

#include <thread>

#include "core/error.h"
#include "live/metric_names.h"
#include "pampero/v1/gateway_service.grpc.pb.h"
#include "pampero/v1/pv_service.grpc.pb.h"
#include "pampero/v1/verification_service.grpc.pb.h"
#include "pampero/v1/wind_service.grpc.pb.h"
#include "services/gateway/forecast_stream.h"
#include "services/gateway/paging.h"
#include "services/gateway/queries.h"
#include "services/gateway/rpc/peer_call.h"
#include "services/gateway/rpc/peer_outage.h"
#include "services/gateway/rpc/status.h"
#include "services/gateway/subjects.h"
#include "services/gateway/submission.h"

namespace pampero::gateway_service {
namespace {

using grpc::ServerContext;
using grpc::Status;

class Api final : public v1::GatewayService::Service {
 public:
  Api(const config::Config& config, const live::Ports& ports, archive::Archive& archive,
      Access& access, Feed& feed, Peers peers, std::stop_token stop)
      : config_(config),
        ports_(ports),
        archive_(archive),
        access_(access),
        feed_(feed),
        peers_(std::move(peers)),
        stop_(std::move(stop)) {
    ports_.metrics.set(live::metric::kSubscribers, {}, 0);
    for (const char* service : {"verification", "pv", "wind"}) outages_.try_emplace(service);
  }

  Status ListSites(ServerContext* context, const v1::ListSitesRequest* request,
                   v1::ListSitesResponse* response) override {
    return query("ListSites", *context, *request, *response);
  }

  Status GetLatestForecast(ServerContext* context, const v1::GetLatestForecastRequest* request,
                           v1::GetLatestForecastResponse* response) override {
    return query("GetLatestForecast", *context, *request, *response);
  }

  Status GetForecastAt(ServerContext* context, const v1::GetForecastAtRequest* request,
                       v1::GetForecastAtResponse* response) override {
    return query("GetForecastAt", *context, *request, *response);
  }

  Status GetLeadSeries(ServerContext* context, const v1::GetLeadSeriesRequest* request,
                       v1::GetLeadSeriesResponse* response) override {
    return query("GetLeadSeries", *context, *request, *response);
  }

  Status ListLatestForecasts(ServerContext* context, const v1::ListLatestForecastsRequest* request,
                             v1::ListLatestForecastsResponse* response) override {
    return query("ListLatestForecasts", *context, *request, *response);
  }

  Status GetSchedule(ServerContext* context, const v1::GetScheduleRequest* request,
                     v1::GetScheduleResponse* response) override {
    return query("GetSchedule", *context, *request, *response);
  }

  Status StreamForecasts(ServerContext* context, const v1::StreamForecastsRequest* request,
                         grpc::ServerWriter<v1::StreamForecastsResponse>* writer) override {
    Status status = call("StreamForecasts", *context, [&](const Caller& caller) {
      ForecastStream stream(config_, feed_, caller, *request);
      const auto place = access_.open_stream(caller);
      count_subscribers();
      const std::string authorization = authorization_of(*context);
      while (!stop_.stop_requested()) {
        if (context->IsCancelled()) return Status::CANCELLED;
        for (const auto& response : stream.next(*access_.identify(authorization))) {
          if (!writer->Write(response)) return Status::CANCELLED;
        }
      }
      return Status(grpc::UNAVAILABLE, "the gateway is stopping; resume with the last token");
    });
    count_subscribers();
    return status;
  }

  Status SubmitMeasurements(ServerContext* context, const v1::SubmitMeasurementsRequest* request,
                            v1::SubmitMeasurementsResponse* response) override {
    return timed_call("SubmitMeasurements", *context, [&](const Caller& caller) {
      *response = submit(config_, ports_.bus, caller, ports_.clock.now(), *request);
      return Status::OK;
    });
  }

  Status SubmitAvailability(ServerContext* context, const v1::SubmitAvailabilityRequest* request,
                            v1::SubmitAvailabilityResponse* response) override {
    return timed_call("SubmitAvailability", *context, [&](const Caller& caller) {
      *response = submit(config_, ports_.bus, caller, ports_.clock.now(), *request);
      return Status::OK;
    });
  }

  Status GetScores(ServerContext* context, const v1::GetScoresRequest* request,
                   v1::GetScoresResponse* response) override {
    return timed_call("GetScores", *context, [&](const Caller& caller) {
      const auto ids = scored_subjects(caller.read, *request);
      const Page page = find_page(std::ssize(ids), request->page_size(), request->page_token(),
                                  {.usual = 20, .most = 50});
      if (page.begin == page.end) return Status::OK;  // To `verification`, no sites means all.
      v1::ReadScoresRequest asked;
      asked.mutable_sites()->Assign(ids.begin() + page.begin, ids.begin() + page.end);
      asked.set_variable(request->variable());
      asked.set_method(request->method());
      asked.set_days(request->days());
      v1::ReadScoresResponse answer;
      Status status = forward("verification", peers_.verification,
                              &v1::VerificationService::Stub::ReadScores, *context, asked, answer);
      response->mutable_scorecards()->Swap(answer.mutable_scorecards());
      response->set_next_page_token(page.next_token());
      return status;
    });
  }

  Status RunPvWhatIf(ServerContext* context, const v1::RunPvWhatIfRequest* request,
                     v1::RunPvWhatIfResponse* response) override {
    return timed_call("RunPvWhatIf", *context, [&](const Caller& caller) {
      check_subject(config_, caller.read, request->scenario().site());
      return forward("pv", peers_.pv, &v1::PvService::Stub::SimulatePlant, *context,
                     request->scenario(), *response->mutable_result());
    });
  }

  Status RunWindWhatIf(ServerContext* context, const v1::RunWindWhatIfRequest* request,
                       v1::RunWindWhatIfResponse* response) override {
    return timed_call("RunWindWhatIf", *context, [&](const Caller& caller) {
      check_subject(config_, caller.read, request->scenario().site());
      return forward("wind", peers_.wind, &v1::WindService::Stub::SimulateWind, *context,
                     request->scenario(), *response->mutable_result());
    });
  }

 private:
  using Work = std::function<Status(const Caller&)>;

  /// Every RPC goes through here, so none can skip the token check.
  Status call(const char* method, const ServerContext& context, const Work& work) {
    Status status = status_of([&] {
      const auto caller = access_.admit(authorization_of(context));
      if (context.deadline() < std::chrono::system_clock::now()) {
        return Status(grpc::DEADLINE_EXCEEDED, "the deadline passed before the call was taken up");
      }
      return work(*caller);
    });
    ports_.metrics.add(live::metric::kCalls,
                       {{"method", method}, {"code", code_name(status.error_code())}});
    return status;
  }

  Status timed_call(const char* method, const ServerContext& context, const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    Status status = call(method, context, work);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    ports_.metrics.observe(live::metric::kCallTime, {{"method", method}}, taken.count());
    return status;
  }

  template <typename Request, typename Response>
  Status query(const char* method, const ServerContext& context, const Request& request,
               Response& response) {
    return timed_call(method, context, [&](const Caller& caller) {
      response = Queries(config_, archive_, caller, ports_.clock.now()).answer(request);
      return Status::OK;
    });
  }

  /// Calls another service, passing on the caller's deadline and cancellation. Such calls change
  /// nothing, so one that meets a replica as it stops is made again.
  template <typename Stub, typename Request, typename Response>
  Status forward(const char* service, const std::shared_ptr<grpc::Channel>& channel,
                 Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                 const ServerContext& context, const Request& request, Response& response) {
    if (!channel) {
      return {grpc::UNIMPLEMENTED, fmt::format("the gateway has no {}_address", service)};
    }
    PeerOutage& outage = outages_.at(service);
    Status status;
    bool is_lost = false;
    while (true) {
      const auto onward = grpc::ClientContext::FromServerContext(context);
      prepare_peer_call(config_.serve, *onward);
      status = (Stub(channel).*method)(onward.get(), request, &response);
      if (context.IsCancelled()) return status;
      is_lost = status.error_code() == grpc::UNAVAILABLE || status.error_code() == grpc::CANCELLED;
      if (!is_lost || stop_.stop_requested() ||
          !outage.may_be_brief(std::chrono::steady_clock::now()))
        break;
      std::this_thread::sleep_for(std::chrono::milliseconds{100});
    }
    if (!is_lost) outage.end();
    // Neither is the caller's fault, and their texts name our own addresses.
    if (is_lost || status.error_code() == grpc::UNAUTHENTICATED) {
      spdlog::warn("calling {}: {}", service, status.error_message());
      return {grpc::UNAVAILABLE, fmt::format("{} is out of reach; try again", service)};
    }
    return status;
  }

  [[nodiscard]] std::vector<std::string> scored_subjects(
      const Scope& scope, const v1::GetScoresRequest& request) const {
    for (const auto& id : request.sites()) {
      if (!scope.everything || config_.find_region(id) == nullptr)
        check_subject(config_, scope, id);
    }
    if (!request.sites().empty()) return {request.sites().begin(), request.sites().end()};
    auto ids = subjects_in(config_, scope);
    if (scope.everything) {
      for (const auto& region : config_.regions) ids.push_back(region.id);
    }
    return ids;
  }

  void count_subscribers() {
    ports_.metrics.set(live::metric::kSubscribers, {}, access_.open_streams());
  }

  const config::Config& config_;
  live::Ports ports_;
  archive::Archive& archive_;
  Access& access_;
  Feed& feed_;
  Peers peers_;
  std::map<std::string, PeerOutage> outages_;
  std::stop_token stop_;
};

}  // namespace

std::unique_ptr<grpc::Service> make_api(const config::Config& config, const live::Ports& ports,
                                        archive::Archive& archive, Access& access, Feed& feed,
                                        Peers peers, std::stop_token stop) {
  return std::make_unique<Api>(config, ports, archive, access, feed, std::move(peers),
                               std::move(stop));
}

}  // namespace pampero::gateway_service
