#include "tools/pampero/serve/grpc_server.h"

#include <absl/synchronization/mutex.h>
#include <fmt/core.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/security/tls_credentials_options.h>
#include <spdlog/spdlog.h>

#include "core/error.h"
#include "live/certificate.h"

namespace pampero::cli {
namespace {

constexpr int kLargestRequest = 4 << 20;
constexpr int kLargestPeerAnswer = 64 << 20;
/// Each call under way has a thread. Beyond this many, calls get RESOURCE_EXHAUSTED.
constexpr int kMostThreads = 512;
constexpr int kPingEveryMs = 30'000;
/// A client is then asked to connect anew, while its calls and streams go on. So it leaves a
/// replica that a load balancer has dropped before that stops, and finds those that are new.
constexpr int kConnectionAgeMs = 10'000;

void set_up_grpc() {
  gpr_set_log_function(
      [](gpr_log_func_args* record) { spdlog::warn("gRPC: {}", record->message); });
  // Debian's Abseil checks every lock for deadlocks, at a great cost.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
}

std::shared_ptr<grpc::ServerCredentials> server_credentials(const config::Serve& serve) {
  if (serve.tls_cert_file.empty() != serve.tls_key_file.empty()) {
    throw InputError("tls_cert_file and tls_key_file: set both, or neither");
  }
  if (serve.tls_cert_file.empty()) return grpc::InsecureServerCredentials();
  live::check_certificate(serve);
  namespace tls = grpc::experimental;
  constexpr unsigned kSecondsBetweenReads = 1;
  tls::TlsServerCredentialsOptions options(std::make_shared<tls::FileWatcherCertificateProvider>(
      serve.tls_key_file.string(), serve.tls_cert_file.string(), kSecondsBetweenReads));
  options.watch_identity_key_cert_pairs();
  return tls::TlsServerCredentials(options);
}

}  // namespace

GrpcServer::GrpcServer(const config::Serve& serve, bool listens,
                       std::vector<std::unique_ptr<grpc::Service>> services)
    : services_(std::move(services)) {
  set_up_grpc();
  grpc::ServerBuilder builder;
  config::Address bound = serve.listen;
  if (listens)
    builder.AddListeningPort(serve.listen.text(), server_credentials(serve), &bound.port);
  for (const auto& service : services_) builder.RegisterService(service.get());
  builder.SetMaxReceiveMessageSize(kLargestRequest);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMostThreads));
  // With fewer, a thread is started and ended for nearly every call.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 32);
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Frees the stream of a subscriber that has vanished.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kPingEveryMs);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 10'000);
  if (listens && !serve.listen.is_loopback()) {
    builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_MS, kConnectionAgeMs);
  }
  server_ = builder.BuildAndStart();
  if (!server_) {
    throw InputError(
        fmt::format("cannot listen on {}; is it in use? Set --listen", serve.listen.text()));
  }
  set_serving(false);
  if (listens) spdlog::info("gRPC on {}", bound.text());
}

GrpcServer::~GrpcServer() { server_->Shutdown(std::chrono::system_clock::now() + Duration{5}); }

void GrpcServer::set_serving(bool serving) {
  server_->GetHealthCheckService()->SetServingStatus(serving);
}

std::shared_ptr<grpc::Channel> GrpcServer::own_channel() const {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(kLargestPeerAnswer);
  return server_->InProcessChannel(arguments);
}

std::shared_ptr<grpc::Channel> open_channel(const config::Serve& serve,
                                            const std::string& address) {
  if (address.empty()) return nullptr;
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(kLargestPeerAnswer);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2000);
  // This one limits a try to connect, which to a pod that has gone is never answered.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 3000);
  arguments.SetInt(GRPC_ARG_DNS_MIN_TIME_BETWEEN_RESOLUTIONS_MS, 1000);
  arguments.SetLoadBalancingPolicyName("round_robin");
  const auto credentials =
      serve.tls_ca_file.empty()
          ? grpc::InsecureChannelCredentials()
          : grpc::SslCredentials({config::read_setting_file("tls_ca_file", serve.tls_ca_file)});
  return grpc::CreateCustomChannel(address, credentials, arguments);
}

}  // namespace pampero::cli
