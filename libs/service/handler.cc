#include "service/handler.h"

#include <google/protobuf/message_lite.h>

namespace pampero::service {

void Context::publish(std::string topic, std::string key,
                      const google::protobuf::MessageLite& message) {
  outputs_.push_back({std::move(topic), std::move(key), message.SerializeAsString()});
}

}  // namespace pampero::service
