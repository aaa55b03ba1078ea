#include "live/runner.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <thread>

#include "bus/errors.h"
#include "core/memory.h"
#include "live/digest.h"
#include "live/envelope.h"
#include "live/forecast_metrics.h"
#include "live/future_inputs.h"
#include "live/generation.h"
#include "live/metric_names.h"
#include "live/outbox.h"
#include "live/published.h"
#include "live/utf8.h"
#include "service/codec.h"

namespace pampero::live {
namespace {

constexpr std::size_t kMostInBatch = 256;
/// A batch is cut short after this long, so that the next service can start on its outputs.
constexpr std::chrono::milliseconds kLongestBatch{200};
/// Free memory that is kept for the next message: enough for a scan of some thousand kilometres.
constexpr std::size_t kSpareBytes = 256 << 20;

std::string receipt_key(std::string_view digest) { return store::key({"receipt", digest}); }

}  // namespace

Runner::Runner(Options options, std::unique_ptr<service::Handler> handler, const Ports& ports)
    : options_(std::move(options)), handler_(std::move(handler)), ports_(ports) {
  const auto& service = options_.service;
  for (const auto& topic : handler_->topics()) {
    ports_.metrics.add(metric::kMessages, {{"service", service}, {"topic", topic}}, 0);
  }
  for (const auto* cause : {"input", "internal"}) {
    ports_.metrics.add(metric::kFailures, {{"service", service}, {"cause", cause}}, 0);
  }
  for (const auto& counter : {metric::kRepeats, metric::kDeadLetters, metric::kForecasts,
                              metric::kFallbacks, metric::kNotices}) {
    ports_.metrics.add(counter, {{"service", service}}, 0);
  }
}

void Runner::subscribe() {
  std::string group = options_.group;
  if (options_.rebuilds) group += '.' + store_generation(ports_.store, ports_.clock.now());
  if (subscription_ && group == joined_group_) return;
  if (subscription_) spdlog::warn("the store has been emptied; reading the topics again");
  subscription_.reset();
  subscription_ = ports_.bus.subscribe(group, handler_->topics());
  joined_group_ = group;
  bookmarks_.emplace(ports_.store, group, options_.recalls);
  subscription_->resume_with([this](std::vector<bus::Place>& places) {
    bookmarks_->resume(places, ports_.clock.now(), options_.on_gap);
    if (!admitted_at_) admitted_at_ = std::chrono::steady_clock::now();
  });
}

bool Runner::is_admitted() const {
  // A group lets in a member that may not read its topics; that shows only at the first fetch.
  const std::chrono::seconds probation{was_refused_ ? 3 : 0};
  return admitted_at_ && std::chrono::steady_clock::now() - *admitted_at_ >= probation;
}

void Runner::step(std::chrono::milliseconds wait) {
  if (subscription_) {
    ports_.metrics.set(metric::kLag, {{"service", options_.service}, {"group", options_.group}},
                       static_cast<double>(subscription_->lag()));
  }
  if (inbox_.empty()) fill_inbox(wait);
  if (!bookmarks_->hold()) {
    // Joining again finds the place to go back to.
    inbox_.clear();
    subscription_.reset();
    return;
  }
  if (!inbox_.empty()) {
    publish(commit_some());
    give_back_memory(kSpareBytes);
  }
  if (inbox_.empty()) subscription_->acknowledge();
}

void Runner::fill_inbox(std::chrono::milliseconds wait) {
  subscribe();
  std::vector<bus::Message> messages;
  try {
    messages = subscription_->poll(kMostInBatch, wait);
  } catch (const bus::Refused&) {
    subscription_.reset();
    admitted_at_.reset();
    was_refused_ = true;
    throw;
  }
  const auto places = subscription_->places();
  for (auto& message : messages) {
    auto name = digest({joined_group_, message.id, message.topic, message.key, message.payload});
    auto receipt = receipt_key(name);
    auto place = places.empty() ? std::nullopt : std::optional(places.at(inbox_.size()));
    inbox_.push_back({std::move(message), std::move(name), std::move(receipt), std::move(place)});
  }
}

std::vector<Runner::Outcome> Runner::commit_some() {
  const auto deadline = std::chrono::steady_clock::now() + kLongestBatch;
  store::Staging staging(ports_.store);
  std::vector<std::string> receipts;
  receipts.reserve(inbox_.size());
  for (const auto& delivery : inbox_) receipts.push_back(delivery.receipt);
  staging.prefetch(receipts);

  std::vector<Outcome> outcomes;
  for (const auto& delivery : inbox_) {
    try {
      if (awaits_producer(delivery, staging)) break;
      outcomes.push_back(stage(delivery, staging));
    } catch (const Unavailable&) {
      if (outcomes.empty()) throw;
      break;  // What came before it need not wait.
    }
    if (std::chrono::steady_clock::now() > deadline) break;
  }
  flush(outcomes, staging);
  for (std::size_t i = 0; i < outcomes.size(); ++i) account_for(inbox_[i].message, outcomes[i]);
  return outcomes;
}

bool Runner::awaits_producer(const Delivery& delivery, store::Store& store) {
  // The producer's own input may have left its topic, and then it never comes.
  constexpr std::chrono::minutes kPatience{1};
  const std::string& id = delivery.message.id;
  if (!options_.follows || !delivery.place || !delivery.place->is_revisited || !id.contains('.')) {
    return false;
  }
  if (store.get(receipt_key(id.substr(0, id.find('.'))))) {
    awaiting_since_.reset();
    return false;
  }
  const auto now = std::chrono::steady_clock::now();
  if (!awaiting_since_) awaiting_since_ = now;
  if (now - *awaiting_since_ > kPatience) return false;
  std::this_thread::sleep_for(std::chrono::milliseconds{20});
  return true;
}

void Runner::flush(std::span<const Outcome> outcomes, store::Staging& staging) {
  std::vector<std::string_view> taken;
  std::vector<bus::Place> places;
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    if (outcomes[i].kind == Outcome::Kind::kHandled) taken.emplace_back(inbox_[i].message.payload);
    if (inbox_[i].place) places.push_back(*inbox_[i].place);
  }
  if (options_.keep) options_.keep(taken);
  bookmarks_->commit(staging, places, ports_.clock.now());
}

Runner::Outcome Runner::stage(const Delivery& delivery, store::Staging& staging) {
  store::Transaction transaction(staging);
  if (auto held = read_receipt(transaction, delivery.receipt)) {
    return {.kind = Outcome::Kind::kRepeat,
            .outputs = std::move(held->outputs),
            .receipt_parts = held->parts};
  }
  const auto start = std::chrono::steady_clock::now();
  Outcome outcome = handle(delivery.message, staging);
  outcome.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  for (std::size_t i = 0; i < outcome.outputs.size(); ++i) {
    outcome.outputs[i].id = fmt::format("{}.{}", delivery.digest, i);
  }
  if (delivery.place && delivery.place->is_revisited) outcome.outputs.clear();
  drop_published(transaction, outcome.outputs);
  outcome.receipt_parts = open_receipt(transaction, delivery.receipt, outcome.outputs);
  transaction.commit(ports_.clock.now());
  return outcome;
}

Runner::Outcome Runner::handle(const bus::Message& message, store::Staging& staging) {
  try {
    service::Context context(staging, ports_.clock.now());
    refuse_future_inputs(message, context.now());
    handler_->handle(message, context);
    auto outputs = context.take_outputs();
    for (const auto& output : outputs) {
      if (output.payload.size() <= bus::kLargestPayload) continue;
      throw InputError(fmt::format("its output on {} has {} bytes, and a message may have {}",
                                   output.topic, output.payload.size(), bus::kLargestPayload));
    }
    context.store().commit(context.now());
    return {.outputs = std::move(outputs)};
  } catch (const Unavailable&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;  // The message may well be sound.
  } catch (const InputError& error) {
    return set_aside(message, Outcome::Kind::kBadInput, error.what());
  } catch (const std::exception& error) {
    return set_aside(message, Outcome::Kind::kBug, fmt::format("internal error: {}", error.what()));
  }
}

Runner::Outcome Runner::set_aside(const bus::Message& message, Outcome::Kind kind,
                                  std::string reason) const {
  constexpr std::size_t kLongestText = 4096;
  reason = as_utf8(reason.substr(0, kLongestText));
  v1::DeadLetter letter;
  letter.set_service(options_.service);
  letter.set_reason(reason);
  *letter.mutable_time() = service::to_proto(ports_.clock.now());
  *letter.mutable_message() = to_envelope({message.topic, message.key.substr(0, kLongestText),
                                           message.payload.substr(0, bus::kLargestPayload),
                                           message.id.substr(0, kLongestText)});
  letter.set_truncated(message.key.size() > kLongestText ||
                       message.payload.size() > bus::kLargestPayload);
  return {.kind = kind,
          .outputs = {{kDeadLetterTopic, options_.service, letter.SerializeAsString()}},
          .reason = std::move(reason)};
}

void Runner::account_for(const bus::Message& message, const Outcome& outcome) const {
  const auto& service = options_.service;
  auto& metrics = ports_.metrics;
  if (outcome.kind == Outcome::Kind::kRepeat) {
    metrics.add(metric::kRepeats, {{"service", service}});
    return;
  }
  metrics.add(metric::kMessages, {{"service", service}, {"topic", message.topic}});
  metrics.observe(metric::kHandling, {{"service", service}}, outcome.seconds);
  count_forecasts(metrics, service, outcome.outputs);
  if (outcome.kind == Outcome::Kind::kHandled) return;
  const auto* cause = outcome.kind == Outcome::Kind::kBadInput ? "input" : "internal";
  metrics.add(metric::kFailures, {{"service", service}, {"cause", cause}});
  metrics.add(metric::kDeadLetters, {{"service", service}});
  spdlog::error("dead letter from {}, key \"{}\": {}", message.topic, message.key.substr(0, 200),
                outcome.reason);
}

void Runner::publish(std::vector<Outcome> outcomes) {
  std::vector<bus::Message> outputs;
  store::Transaction closing(ports_.store);
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    if (outcomes[i].outputs.empty()) continue;
    std::ranges::move(outcomes[i].outputs, std::back_inserter(outputs));
    close_receipt(closing, inbox_[i].receipt, outcomes[i].receipt_parts);
  }
  if (!outputs.empty()) {
    for (const std::span part : in_parts(outputs)) {
      ports_.bus.publish({std::move_iterator(part.begin()), std::move_iterator(part.end())});
    }
    closing.commit(ports_.clock.now());
  }
  inbox_.erase(inbox_.begin(), inbox_.begin() + std::ssize(outcomes));
}

}  // namespace pampero::live
