#include "service/codec.h"

#include <fmt/core.h>

#include "core/error.h"

namespace pampero::service {

Time from_proto(const google::protobuf::Timestamp& time) {
  const Time result = from_seconds(time.seconds());
  if (result < kDistantPast || result > kDistantFuture) {
    throw InputError(fmt::format("{} s since 1970 is outside the years 1 to 9999", time.seconds()));
  }
  return result;
}

Duration from_proto(const google::protobuf::Duration& duration) {
  constexpr Duration kLongest = kDistantFuture - kDistantPast;
  const Duration result{duration.seconds()};
  if (result < -kLongest || result > kLongest) {
    throw InputError(fmt::format("a duration of {} s is too long", duration.seconds()));
  }
  return result;
}

google::protobuf::Timestamp to_proto(Time time) {
  google::protobuf::Timestamp result;
  result.set_seconds(to_seconds(time));
  return result;
}

google::protobuf::Duration to_proto(Duration duration) {
  google::protobuf::Duration result;
  result.set_seconds(duration.count());
  return result;
}

void decode_into(std::string_view bytes, google::protobuf::MessageLite& message) {
  if (!message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    throw InputError(fmt::format("{} bytes are not a {}", bytes.size(), message.GetTypeName()));
  }
}

void save(store::Transaction& store, const std::string& key,
          const google::protobuf::MessageLite& message, std::optional<Duration> lifetime) {
  store.put(key, store::Blob(message.SerializeAsString()), lifetime);
}

}  // namespace pampero::service
