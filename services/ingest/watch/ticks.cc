#include "services/ingest/watch/ticks.h"

#include "service/ticks.h"
#include "service/topics.h"

namespace pampero::ingest_service {

void announce_ticks(const config::Config& config, Announcement& announcement, Time started,
                    Time now) {
  // After a long stop, the steps that are gone are not all gone through.
  constexpr int kMostAtOnce = 48;
  constexpr auto kKey = "ingest/ticked";
  const auto mark = announcement.marks().get(kKey);
  const Time ticked = mark ? parse_time(mark->bytes()).value_or(now) : started - Duration{1};
  bool changed = !mark || ticked > now;
  for (const auto& [id, step] : service::ticked_subjects(config)) {
    for (Time time = floor_to(std::max(ticked, now - kMostAtOnce * step), step) + step; time <= now;
         time += step) {
      announcement.publish(topics::kTicks, id, service::make_tick(id, time).SerializeAsString());
      changed = true;
    }
  }
  if (changed) announcement.marks().put(kKey, store::Blob(format_time(now)));
}

}  // namespace pampero::ingest_service
