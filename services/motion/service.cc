#include "services/motion/service.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <ranges>

#include "image_state/motions.h"
#include "image_state/rasters.h"
#include "image_state/runs.h"
#include "motion/block_matching.h"
#include "motion/farneback.h"
#include "motion/tracking.h"
#include "nowcast/scene.h"
#include "service/codec.h"
#include "service/topics.h"

namespace pampero::motion_service {
namespace {

using service::from_proto;
using Scan = v1::MotionMemory::Scan;

constexpr std::uint32_t kMemoryFormat = 1;
/// `block-matching` compares scans this far apart, as published.
constexpr Duration kBlockInterval = std::chrono::minutes{30};
/// `auto` averages the motion of this many pairs of scans.
constexpr std::size_t kPairsAveraged = 3;

Duration between(const v1::Frame& older, const v1::Frame& newer) {
  return from_proto(newer.slot()) - from_proto(older.slot());
}

bool same_view(const v1::Frame& a, const v1::Frame& b) {
  return a.satellite() == b.satellite() && a.band() == b.band() &&
         image_state::from_proto(a.grid()) == image_state::from_proto(b.grid());
}

/// Why no motion can be found between a frame and the one before it, or nothing.
std::string obstacle(const config::Region& region, const v1::Frame& last, const v1::Frame& frame) {
  if (!same_view(last, frame)) return "the satellite, band or grid has changed";
  if (between(last, frame) > image_state::max_scan_gap(region)) {
    return fmt::format("the scan before is more than {} older",
                       format_duration(image_state::max_scan_gap(region)));
  }
  if (from_proto(last.scan_time()) >= from_proto(frame.scan_time()) ||
      between(last, frame) < Duration{0}) {
    return "the scans' times are out of order";
  }
  return last.daylit_share() > 0 ? "" : "the scan before was dark";
}

std::optional<motion::ScanPair> load_pair(const store::Transaction& store, const v1::Frame& older,
                                          const v1::Frame& newer) {
  const auto before = image_state::load_reflectance(store, older);
  const auto after = image_state::load_reflectance(store, newer);
  if (!before || !after) return std::nullopt;
  const auto known = [](const cv::Mat& pixels, const v1::Frame& frame) {
    return nowcast::known_pixels(pixels, image_state::from_proto(frame.grid()),
                                 from_proto(frame.scan_time()), frame.daylit_share() >= 1);
  };
  return motion::pair_scans(
      *before, known(*before, older), *after, known(*after, newer),
      to_minutes(from_proto(newer.scan_time()) - from_proto(older.scan_time())));
}

/// The work on one frame. `memory` holds the unbroken series of scans that leads up to it.
class MotionFinder {
 public:
  MotionFinder(const config::Region& region, store::Transaction& store,
               const v1::MotionMemory& memory, v1::Motion& motion)
      : region_(region), store_(store), memory_(memory), motion_(motion) {}

  /// Fills in the message, and what is to be remembered of the scan. False if pixels have expired.
  bool find(Method method, Scan& scan) {
    const v1::Frame& older =
        method == Method::kBlockMatching ? half_an_hour_back() : motion_.previous();
    const auto pair = load_pair(store_, older, motion_.frame());
    if (!pair) return false;
    const motion::Field field = method == Method::kAuto ? track(*pair, scan)
                                : method == Method::kBlockMatching
                                    ? motion::match_blocks(*pair, region_.nowcast.blocks)
                                    : motion::farneback(*pair);
    *motion_.mutable_velocity() =
        image_state::put_field(store_, key("velocity"), field, lifetime());
    return true;
  }

 private:
  /// The newest scan that is at least that old, or else the oldest.
  [[nodiscard]] const v1::Frame& half_an_hour_back() const {
    for (const Scan& scan : memory_.scans() | std::views::reverse) {
      if (between(scan.frame(), motion_.frame()) >= kBlockInterval) return scan.frame();
    }
    return memory_.scans(0).frame();
  }

  motion::Field track(const motion::ScanPair& pair, Scan& scan) {
    const motion::Tracking tracking = motion::track(pair);
    *scan.mutable_velocity() =
        image_state::put_field(store_, key("pair"), tracking.field, lifetime());
    *motion_.mutable_change() =
        image_state::put_raster(store_, key("change"), tracking.change, lifetime());
    std::vector fields{tracking.field};
    for (const Scan& earlier : memory_.scans() | std::views::reverse) {
      auto field = fields.size() < kPairsAveraged
                       ? image_state::load_field(store_, earlier.velocity())
                       : std::nullopt;
      if (!field) break;
      fields.push_back(*std::move(field));
      if (fields.size() == kPairsAveraged && image_state::is_bulky(earlier.frame())) {
        store_.erase(earlier.velocity().raster().key());
      }
    }
    return motion::average(fields);
  }

  [[nodiscard]] std::string key(std::string_view part) const {
    return store::key(
        {"motion", region_.id, format_time(from_proto(motion_.frame().slot())), part});
  }

  /// As long as a frame lives, since a run needs both.
  [[nodiscard]] Duration lifetime() const {
    return std::max<Duration>(std::chrono::minutes{90}, 6 * region_.step);
  }

  const config::Region& region_;
  store::Transaction& store_;
  const v1::MotionMemory& memory_;
  v1::Motion& motion_;
};

/// Adds a scan, and drops those that the next one cannot need.
void remember(v1::MotionMemory& memory, Scan scan) {
  auto& scans = *memory.mutable_scans();
  while (std::cmp_greater(scans.size(), kPairsAveraged) &&
         between(scans[1].frame(), scan.frame()) >= kBlockInterval) {
    scans.erase(scans.begin());
  }
  *scans.Add() = std::move(scan);
  memory.set_format_version(kMemoryFormat);
}

class MotionHandler final : public service::Handler {
 public:
  explicit MotionHandler(const config::Config& config) : config_(config) {}

  [[nodiscard]] std::vector<std::string> topics() const override { return {topics::kFrames}; }

  void handle(const bus::Message& message, service::Context& context) override {
    const auto frame = service::decode<v1::Frame>(message.payload);
    const config::Region& region = config_.region(frame.region());
    const std::string key = store::key({"motion-memory", region.id});
    auto memory =
        service::load<v1::MotionMemory>(context.store(), key).value_or(v1::MotionMemory{});
    if (memory.format_version() != kMemoryFormat) memory.Clear();
    if (!is_usable(frame, memory, context.now())) return;

    v1::Motion motion;
    motion.set_region(region.id);
    motion.set_method(region.method);
    *motion.mutable_frame() = frame;
    Scan scan;
    *scan.mutable_frame() = frame;
    std::string why = memory.scans().empty()
                          ? "there is no earlier scan"
                          : obstacle(region, memory.scans().rbegin()->frame(), frame);
    const Method method = image_state::run_options(region).method;
    const bool wanted = method != Method::kPersistence && frame.daylit_share() > 0;
    if (why.empty()) {
      *motion.mutable_previous() = memory.scans().rbegin()->frame();
      if (wanted && !MotionFinder(region, context.store(), memory, motion).find(method, scan)) {
        why = "the earlier scan has expired";
      }
    }
    if (!why.empty()) {
      memory.clear_scans();
      if (wanted) motion.set_fallback_reason(why);
    }
    remember(memory, std::move(scan));
    service::save(context.store(), key, memory);
    context.publish(topics::kMotion, region.id, motion);
  }

 private:
  static bool is_usable(const v1::Frame& frame, const v1::MotionMemory& memory, Time now) {
    static_cast<void>(
        image_state::from_proto(frame.grid()));  // A frame with a bad grid must not be remembered.
    const std::string slot = format_time(from_proto(frame.slot()));
    if (!memory.scans().empty() &&
        !image_state::is_next_scan(frame, memory.scans().rbegin()->frame(), now)) {
      spdlog::info(
          "region \"{}\": the scan of {} is a repeat, or came after a newer one (passed over)",
          frame.region(), slot);
      return false;
    }
    // At night some products hold nothing but fill, and that is as good as darkness.
    if (frame.valid_share() < 0.01 && frame.daylit_share() > 0) {
      spdlog::warn("region \"{}\": the scan of {} has next to no valid pixels (passed over)",
                   frame.region(), slot);
      return false;
    }
    return true;
  }

  const config::Config& config_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<MotionHandler>(config);
}

}  // namespace pampero::motion_service
