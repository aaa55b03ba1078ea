#include "live/outbox.h"

#include <fmt/core.h>

#include "live/envelope.h"
#include "service/codec.h"

namespace pampero::live {
namespace {

/// Outputs that may be unpublished wait this long for their service to come back.
constexpr std::chrono::days kOpenReceiptLifetime{7};
/// A repeat that comes later than this is handled again, which handlers must also bear.
constexpr std::chrono::hours kClosedReceiptLifetime{3};

std::string part_key(const std::string& key, std::size_t part) {
  return part == 0 ? key : fmt::format("{}/{}", key, part);
}

}  // namespace

std::vector<std::span<bus::Message>> in_parts(std::span<bus::Message> messages) {
  std::vector<std::span<bus::Message>> parts;
  do {
    std::size_t count = 0;
    for (std::size_t bytes = 0; count < messages.size() && bytes < kOutboxPartBytes; ++count) {
      bytes += messages[count].payload.size();
    }
    parts.push_back(messages.first(count));
    messages = messages.subspan(count);
  } while (!messages.empty());
  return parts;
}

std::size_t open_receipt(store::Transaction& store, const std::string& key,
                         std::span<bus::Message> outputs) {
  const auto parts = in_parts(outputs);
  const Duration lifetime =
      outputs.empty() ? Duration{kClosedReceiptLifetime} : Duration{kOpenReceiptLifetime};
  for (std::size_t part = 0; part < parts.size(); ++part) {
    v1::Outbox outbox;
    for (const auto& message : parts[part]) *outbox.add_messages() = to_envelope(message);
    if (part > 0) {
      service::save(store, part_key(key, part), outbox, lifetime);
      continue;
    }
    outbox.set_further_parts(parts.size() - 1);
    store.claim(key, store::Blob(outbox.SerializeAsString()), lifetime);
  }
  return parts.size();
}

std::optional<Unpublished> read_receipt(const store::Transaction& store, const std::string& key) {
  Unpublished held{.parts = 1};
  for (std::size_t part = 0; part < held.parts; ++part) {
    auto outbox = service::load<v1::Outbox>(store, part_key(key, part));
    if (!outbox && part == 0) return std::nullopt;
    // Another replica has published them all and closed the receipt meanwhile.
    if (!outbox) return Unpublished{};
    held.parts += outbox->further_parts();
    for (auto& envelope : *outbox->mutable_messages()) {
      held.outputs.push_back(from_envelope(std::move(envelope)));
    }
  }
  return held;
}

void close_receipt(store::Transaction& store, const std::string& key, std::size_t parts) {
  service::save(store, key, v1::Outbox(), kClosedReceiptLifetime);
  for (std::size_t part = 1; part < parts; ++part) store.erase(part_key(key, part));
}

}  // namespace pampero::live
