#include "live/redis_memory.h"

#include <hiredis/hiredis.h>
#include <spdlog/spdlog.h>

#include "core/error.h"
#include "live/connect.h"
#include "live/metric_names.h"
#include "store/redis_connection.h"

namespace pampero::live {

void measure_redis_memory(const config::Serve& serve, Metrics& metrics) {
  try {
    store::RedisConnection redis(store::RedisEndpoint::parse(redis_options(serve)));
    const auto replies = redis.run(store::RedisCommands().add({"INFO", "memory"}));
    const std::string info(replies.front()->str, replies.front()->len);
    for (const auto& [field, gauge] :
         {std::pair{std::string_view("\nused_memory:"), metric::kRedisUsed},
          {"\nmaxmemory:", metric::kRedisLimit}}) {
      const auto place = info.find(field);
      if (place == std::string::npos) continue;
      metrics.set(gauge, {}, std::strtod(&info[place + field.size()], nullptr));
    }
  } catch (const Unavailable& error) {
    // Other loops report an outage, and a hosted server may withhold INFO.
    spdlog::debug("{}", error.what());
  }
}

}  // namespace pampero::live
