#include "replay/pipeline.h"

#include <google/protobuf/message_lite.h>
#include <spdlog/spdlog.h>

#include <span>

#include "core/error.h"
#include "pampero/v1/models.pb.h"
#include "service/topics.h"

namespace pampero::replay {

Pipeline::Pipeline(std::vector<service::Service> services, store::Store& store, Observer observer)
    : services_(std::move(services)), store_(store), observer_(std::move(observer)) {
  forecasters_ = services_.size();
  for (std::size_t i = 0; i < forecasters_; ++i) {
    if (auto fitter = services_[i].handler->make_fitter()) {
      services_.push_back({services_[i].name + ".fits", std::move(fitter)});
    }
  }
  for (const auto& service : services_) {
    subscriptions_.push_back(bus_.subscribe(service.name, service.handler->topics()));
  }
}

void Pipeline::publish(std::string topic, std::string key,
                       const google::protobuf::MessageLite& message) {
  bus_.publish({{std::move(topic), std::move(key), message.SerializeAsString()}});
}

void Pipeline::drain(Time now) {
  constexpr std::size_t kAtOnce = 256;
  // After any work, look upstream again: a service runs only when those before it are idle.
  for (std::size_t i = 0; i < services_.size();) {
    const auto messages = subscriptions_[i]->poll(kAtOnce, {});
    subscriptions_[i]->acknowledge();
    for (const auto& message : messages) handle(*services_[i].handler, message, now);
    i = messages.empty() ? i + 1 : 0;
  }
}

void Pipeline::fit(Time until, v1::FitReport& report) {
  const auto fit_each = [&](std::span<const service::Service> services) {
    for (const auto& service : services) {
      service::Context context(store_, until);
      service.handler->fit(context, report);
      apply(context);
    }
  };
  fit_each(std::span(services_).subspan(forecasters_));
  if (!report.only_due()) fit_each(std::span(services_).first(forecasters_));
}

void Pipeline::handle(service::Handler& handler, const bus::Message& message, Time now) {
  service::Context context(store_, now);
  try {
    handler.handle(message, context);
  } catch (const InputError& error) {
    if (message.topic != topics::kScans) throw;
    spdlog::warn("{} (passed over)", error.what());
    return;
  }
  apply(context);
}

void Pipeline::apply(service::Context& context) {
  context.store().commit(context.now());
  auto outputs = context.take_outputs();
  for (const auto& output : outputs) observer_(output);
  bus_.publish(std::move(outputs));
}

}  // namespace pampero::replay
