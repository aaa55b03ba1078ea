#include "services/ingest/watch/ticks.h"

#include "pampero/v1/inputs.pb.h"
#include "service/codec.h"
#include "service/topics.h"

namespace pampero::ingest_service {

void announce_ticks(const config::Config& config, Announcement& announcement, Time now) {
  constexpr auto kKey = "ingest/ticked";
  const auto mark = announcement.marks().get(kKey);
  const Time ticked = mark ? parse_time(mark->bytes()).value_or(now) : now;
  bool changed = !mark || ticked > now;
  const auto tick = [&](const std::string& subject, Duration step) {
    const Time time = floor_to(now, step);
    if (time <= ticked) return;
    v1::Tick message;
    message.set_subject(subject);
    *message.mutable_time() = service::to_proto(time);
    announcement.publish(topics::kTicks, subject, message.SerializeAsString());
    changed = true;
  };
  for (const auto& site : config.sites) {
    if (!site.region.empty() || site.weather) tick(site.id, site.step);
  }
  for (const auto& portfolio : config.portfolios) tick(portfolio.id, portfolio.step);
  if (changed) announcement.marks().put(kKey, store::Blob(format_time(now)));
}

}  // namespace pampero::ingest_service
