#pragma once

#include <google/protobuf/duration.pb.h>
#include <google/protobuf/timestamp.pb.h>

#include <optional>
#include <string_view>

#include "core/time.h"
#include "store/transaction.h"

namespace pampero::service {

/// These throw InputError for a value outside the years 1 to 9999, or as long as that.
[[nodiscard]] Time from_proto(const google::protobuf::Timestamp& time);
[[nodiscard]] Duration from_proto(const google::protobuf::Duration& duration);

[[nodiscard]] google::protobuf::Timestamp to_proto(Time time);
[[nodiscard]] google::protobuf::Duration to_proto(Duration duration);

/// Throws InputError, naming the expected type, when the bytes are something else.
void decode_into(std::string_view bytes, google::protobuf::MessageLite& message);

template <typename Proto>
[[nodiscard]] Proto decode(std::string_view bytes) {
  Proto message;
  decode_into(bytes, message);
  return message;
}

template <typename Proto>
[[nodiscard]] std::optional<Proto> load(const store::Transaction& store, const std::string& key) {
  const auto blob = store.get(key);
  if (!blob) return std::nullopt;
  return decode<Proto>(blob->bytes());
}

void save(store::Transaction& store, const std::string& key,
          const google::protobuf::MessageLite& message,
          std::optional<Duration> lifetime = std::nullopt);

}  // namespace pampero::service
