#include "replay/pipeline.h"

#include <google/protobuf/message_lite.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <atomic>
#include <unordered_set>

#include "core/error.h"
#include "core/parallel.h"
#include "pampero/v1/models.pb.h"
#include "service/topics.h"

namespace pampero::replay {
namespace {

constexpr std::size_t kMostAtOnce = 1024;
/// Fewer messages are not worth a thread.
constexpr std::size_t kLeastTogether = 32;

/// How many of the first messages have each a key of its own.
std::size_t count_apart(std::span<const std::shared_ptr<const bus::Message>> messages) {
  std::unordered_set<std::string_view> keys(messages.size());
  for (const auto& message : messages) {
    if (!keys.insert(message->key).second) break;
  }
  return keys.size();
}

}  // namespace

Pipeline::Pipeline(std::vector<service::Service> services, store::Store& store, Observer observer)
    : forecasters_(services.size()), store_(store), observer_(std::move(observer)) {
  for (auto& service : services) add_stage(service.name, std::move(service.handler));
  for (std::size_t i = 0; i < forecasters_; ++i) {
    if (auto fitter = stages_[i].replicas.front()->make_fitter()) {
      add_stage(stages_[i].name + ".fits", std::move(fitter));
    }
  }
}

void Pipeline::add_stage(std::string name, std::unique_ptr<service::Handler> handler) {
  Stage& stage = stages_.emplace_back();
  stage.name = std::move(name);
  stage.topics = handler->topics();
  while (handler != nullptr) {
    stage.replicas.push_back(std::move(handler));
    if (stage.replicas.size() < usable_cores()) handler = stage.replicas.front()->make_replica();
  }
}

void Pipeline::publish(std::string topic, std::string key,
                       const google::protobuf::MessageLite& message) {
  send({std::move(topic), std::move(key), message.SerializeAsString()});
}

void Pipeline::send(bus::Message message) {
  const auto shared = std::make_shared<const bus::Message>(std::move(message));
  for (Stage& stage : stages_) {
    if (std::ranges::count(stage.topics, shared->topic) > 0) stage.waiting.push_back(shared);
  }
}

void Pipeline::drain(Time now, const Watcher& watcher) {
  // After any work, look upstream again: a service runs only when those before it are idle.
  for (std::size_t i = 0; i < stages_.size();) {
    Stage& stage = stages_[i];
    if (stage.waiting.empty()) {
      ++i;
      continue;
    }
    const auto end = stage.waiting.begin() + std::min(kMostAtOnce, stage.waiting.size());
    std::vector<Shared> taken(std::move_iterator(stage.waiting.begin()), std::move_iterator(end));
    stage.waiting.erase(stage.waiting.begin(), end);
    for (std::span left = taken; !left.empty();) {
      const std::size_t count = stage.replicas.size() > 1 ? count_apart(left) : left.size();
      if (stage.replicas.size() > 1 && count >= kLeastTogether) {
        handle_together(stage, left.first(count), now);
      } else {
        for (const Shared& message : left.first(count)) handle(*stage.replicas[0], *message, now);
      }
      left = left.subspan(count);
    }
    if (watcher) watcher(stage.name);
    i = 0;
  }
}

void Pipeline::fit(Time until, v1::FitReport& report) {
  const auto fit_each = [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      service::Context context(store_, until);
      stages_[i].replicas.front()->fit(context, report);
      apply(context);
    }
  };
  fit_each(forecasters_, stages_.size());
  if (!report.only_due()) fit_each(0, forecasters_);
}

void Pipeline::handle_together(Stage& stage, std::span<Shared> messages, Time now) {
  std::vector<service::Context> contexts(messages.size(), {store_, now});
  std::vector<std::exception_ptr> failures(messages.size());
  std::atomic<std::size_t> next = 0;
  parallel_for(stage.replicas.size(), [&](std::size_t replica) {
    for (std::size_t i = next++; i < messages.size(); i = next++) {
      try {
        stage.replicas[replica]->handle(*messages[i], contexts[i]);
      } catch (...) {
        failures[i] = std::current_exception();
      }
      messages[i].reset();
    }
  });
  for (std::size_t i = 0; i < messages.size(); ++i) {
    if (failures[i]) std::rethrow_exception(failures[i]);
    apply(contexts[i]);
  }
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
  for (bus::Message& output : context.take_outputs()) {
    observer_(output);
    send(std::move(output));
  }
}

}  // namespace pampero::replay
