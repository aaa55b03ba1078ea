#include "sources/scans/scan_source.h"

#include "core/error.h"

namespace pampero::sources {

ScanSource::ScanSource(const config::Region& region, const SourceOptions& options)
    : region_(&region), grace_(options.grace), folder_(region, options.folder) {
  if (region.images.s3) buckets_.emplace(region, options.s3);
}

std::vector<v1::ScanFile> ScanSource::poll(Time since, Time now, const std::stop_token& stop) {
  // From before the last scan given, since choosing takes the cadence from earlier scans.
  const Time from = since - region_->step;
  std::vector<Candidate> candidates = folder_.look(from, since);
  std::exception_ptr failure;
  if (buckets_) {
    buckets_->clean_up();
    try {
      std::ranges::move(buckets_->look(from, now, stop), std::back_inserter(candidates));
    } catch (const std::runtime_error&) {
      failure = std::current_exception();
    }
  }
  std::vector<v1::ScanFile> ready;
  try {
    take(choose_scans(std::move(candidates), region_->step), since, now, stop, ready);
  } catch (const Unavailable&) {
    failure = std::current_exception();
  }
  if (failure && ready.empty()) std::rethrow_exception(failure);
  return ready;
}

void ScanSource::take(const std::vector<Candidate>& chosen, Time since, Time now,
                      const std::stop_token& stop, std::vector<v1::ScanFile>& ready) {
  for (const Candidate& scan : chosen) {
    if (slot_of(scan.identity.start, region_->step) <= since) continue;
    if (&scan == &chosen.back() && awaits_better(scan, now)) return;
    const auto fetch = buckets_ ? buckets_->fetch(scan, now, stop) : BucketWatch::Fetch::kPresent;
    // The next poll may find another file for its slot.
    if (fetch == BucketWatch::Fetch::kPassedOver) return;
    ready.push_back(to_scan_file(*region_, scan));
    last_rank_ = scan.identity.rank;
    if (fetch == BucketWatch::Fetch::kDownloaded) return;
  }
}

bool ScanSource::awaits_better(const Candidate& newest, Time now) {
  if (!last_rank_ || newest.identity.rank <= *last_rank_) return false;
  const Time slot = slot_of(newest.identity.start, region_->step);
  if (std::exchange(awaited_slot_, slot) != slot) awaited_until_ = now + grace_;
  return now < awaited_until_;
}

}  // namespace pampero::sources
