#include "tools/pampero/serve/peer_services.h"

#include "live/digest.h"
#include "pampero/v1/pv_service.grpc.pb.h"
#include "pampero/v1/verification_service.grpc.pb.h"
#include "pampero/v1/wind_service.grpc.pb.h"
#include "services/gateway/rpc/status.h"
#include "services/pv/simulate_plant.h"
#include "services/verification/read_scores.h"
#include "services/wind/simulate.h"

namespace pampero::cli {
namespace {

template <typename Generated>
class PeerService : public Generated::Service {
 public:
  PeerService(const config::Config& config, store::Store& store)
      : config_(&config), store_(&store) {}

 protected:
  template <typename Request, typename Response>
  grpc::Status answer(Response (*function)(const config::Config&, store::Store&, const Request&),
                      const grpc::ServerContext& context, const Request& request,
                      Response& response) {
    const auto& token = config_->serve.peer_token;
    // Comparing hashes tells nothing of the token by the time that it takes.
    if (!token.empty() && live::sha256(gateway_service::authorization_of(context)) !=
                              live::sha256("Bearer " + token)) {
      return {grpc::UNAUTHENTICATED, "the peer token is missing or wrong"};
    }
    return gateway_service::status_of([&] {
      response = function(*config_, *store_, request);
      return grpc::Status::OK;
    });
  }

 private:
  const config::Config* config_;
  store::Store* store_;
};

class VerificationPeer final : public PeerService<v1::VerificationService> {
 public:
  using PeerService::PeerService;

  grpc::Status ReadScores(grpc::ServerContext* context, const v1::ReadScoresRequest* request,
                          v1::ReadScoresResponse* response) override {
    return answer(verification_service::read_scores, *context, *request, *response);
  }
};

class PvPeer final : public PeerService<v1::PvService> {
 public:
  using PeerService::PeerService;

  grpc::Status SimulatePlant(grpc::ServerContext* context, const v1::SimulatePlantRequest* request,
                             v1::SimulatePlantResponse* response) override {
    return answer(pv_service::simulate_plant, *context, *request, *response);
  }
};

class WindPeer final : public PeerService<v1::WindService> {
 public:
  using PeerService::PeerService;

  grpc::Status SimulateWind(grpc::ServerContext* context, const v1::SimulateWindRequest* request,
                            v1::SimulateWindResponse* response) override {
    return answer(wind_service::simulate, *context, *request, *response);
  }
};

}  // namespace

std::unique_ptr<grpc::Service> make_peer_service(std::string_view service,
                                                 const config::Config& config,
                                                 store::Store& store) {
  if (service == "verification") return std::make_unique<VerificationPeer>(config, store);
  if (service == "pv") return std::make_unique<PvPeer>(config, store);
  if (service == "wind") return std::make_unique<WindPeer>(config, store);
  return nullptr;
}

}  // namespace pampero::cli
