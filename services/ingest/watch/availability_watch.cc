#include "services/ingest/watch/availability_watch.h"

#include "history/availability.h"
#include "service/ticks.h"
#include "service/topics.h"
#include "services/ingest/watch/file_change.h"
#include "sources/site_availability.h"
#include "sources/site_tables.h"

namespace pampero::ingest_service {
namespace {

class AvailabilityWatch final : public Watch {
 public:
  explicit AvailabilityWatch(const config::Site& site) : site_(site) {}

  bool look(Announcement& announcement, Time now) override {
    const bool is_first = change_.edition() == 0;
    if (!change_.is_due(sources::fingerprint(*site_.availability))) return false;
    history::record_availability_table(announcement.history(), site_,
                                       sources::read_availability(site_));
    if (!is_first) {
      announcement.publish(topics::kRevisions, site_.id,
                           service::make_tick(site_.id, now).SerializeAsString());
    }
    return true;
  }

  void release(Announcement& /*announcement*/, Time /*now*/) override {}

 private:
  const config::Site& site_;
  FileChange change_;
};

}  // namespace

std::vector<std::unique_ptr<Watch>> watch_availability(const config::Config& config) {
  std::vector<std::unique_ptr<Watch>> watches;
  for (const config::Site& site : config.sites) {
    if (site.availability && !site.availability->path.empty()) {
      watches.push_back(std::make_unique<AvailabilityWatch>(site));
    }
  }
  return watches;
}

}  // namespace pampero::ingest_service
