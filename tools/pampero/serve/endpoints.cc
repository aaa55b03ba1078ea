#include "tools/pampero/serve/endpoints.h"

#include <fmt/core.h>
#include <grpcpp/impl/service_type.h>

#include "core/error.h"
#include "services/gateway/rpc/api.h"
#include "tools/pampero/serve/peer_services.h"

namespace pampero::cli {
namespace {

void check_exposure(const config::Serve& serve, const config::Address& address,
                    std::string_view token_setting, bool has_tokens) {
  if (address.is_loopback() || serve.insecure) return;
  if (!serve.tls_cert_file.empty() && has_tokens) return;
  throw InputError(fmt::format(
      "{} can be reached from other machines; set tls_cert_file, tls_key_file and {}, or "
      "pass --insecure",
      address.text(), token_setting));
}

}  // namespace

Endpoints::Endpoints(const config::Config& config, const std::set<std::string>& services,
                     const live::Ports& ports, archive::Archive& archive, std::stop_token stop) {
  const auto& serve = config.serve;
  const bool has_gateway = services.contains("gateway");
  for (const auto& address : {serve.listen, serve.web_listen}) {
    if (has_gateway) check_exposure(serve, address, "tokens_file", !serve.tokens_file.empty());
  }

  std::vector<std::unique_ptr<grpc::Service>> offered;
  for (const auto& name : services) {
    if (auto peer = make_peer_service(name, config, ports.store))
      offered.push_back(std::move(peer));
  }
  if (!offered.empty()) {
    if (!has_gateway) check_exposure(serve, serve.listen, "peer_token", !serve.peer_token.empty());
    peers_.emplace(serve, !has_gateway, std::exchange(offered, {}));
  }
  if (!has_gateway) return;

  const auto channel = [&](const char* name, const std::string& address) {
    return services.contains(name) ? peers_->own_channel() : open_channel(serve, address);
  };
  offered.push_back(gateway_service::make_api(
      config, ports, archive, access_.emplace(config), feed_.emplace(archive),
      {.verification = channel("verification", serve.verification_address),
       .pv = channel("pv", serve.pv_address),
       .wind = channel("wind", serve.wind_address)},
      std::move(stop)));
  gateway_.emplace(serve, true, std::move(offered));
  page_.emplace(config, ports, archive, *access_, *feed_,
                channel("verification", serve.verification_address));
}

void Endpoints::set_serving(bool serving) {
  if (peers_) peers_->set_serving(serving);
  if (gateway_) gateway_->set_serving(serving);
}

}  // namespace pampero::cli
