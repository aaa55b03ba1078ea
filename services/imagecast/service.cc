#include "services/imagecast/service.h"

#include <fmt/core.h>

#include <map>

#include "image_state/motions.h"
#include "image_state/runs.h"
#include "pampero/v1/inputs.pb.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/imagecast/fit_region.h"
#include "services/imagecast/ground_history.h"
#include "services/imagecast/probe_archive.h"
#include "services/imagecast/region_forecast.h"

namespace pampero::imagecast_service {
namespace {

using service::from_proto;

std::string versions(const config::Region& region,
                     const image_state::RegionCalibration& calibration,
                     const std::optional<image_state::RunSource>& source) {
  std::string names = source ? source->blend_version : "";
  if (image_state::run_options(region).method == Method::kAuto) {
    names = calibration.model_version.empty() ? "self-calibrated" : calibration.model_version;
  }
  if (!source || source->ground_version.empty()) return names;
  return names + (names.empty() ? "ground " : ", ground ") + source->ground_version;
}

class ImagecastHandler final : public service::Handler {
 public:
  explicit ImagecastHandler(const config::Config& config) : config_(config) {}

  [[nodiscard]] std::vector<std::string> topics() const override {
    return {topics::kMotion, topics::kTicks};
  }

  void handle(const bus::Message& message, service::Context& context) override {
    if (message.topic == topics::kMotion) {
      handle_motion(service::decode<v1::Motion>(message.payload), context);
    } else {
      handle_tick(service::decode<v1::Tick>(message.payload), context);
    }
  }

  void fit(service::Context& context, v1::FitReport& report) override {
    for (const config::Region& region : config_.regions) {
      *report.add_sections() = fit_region(region, context, grounds_);
    }
  }

 private:
  void handle_motion(const v1::Motion& motion, service::Context& context) {
    const config::Region& region = config_.region(motion.region());
    store::Transaction& store = context.store();
    const v1::Frame& frame = motion.frame();
    const auto last = image_state::latest_motion(store, region.id);
    if (last && !image_state::is_next_scan(frame, last->frame(), context.now())) return;
    image_state::save_latest_motion(store, motion);
    if (last) image_state::release_pixels(store, *last);
    overdue_.erase(region.id);

    const Time slot = from_proto(frame.slot());
    auto calibration = image_state::load_calibration(
        store, region, image_state::calibration_setting(region, frame));
    const auto source = image_state::load_run_source(store, region, motion, grounds_);
    Issue issue = start_issue(region, slot, calibration, source);
    issue.scan_slot = slot;
    issue.sweep = from_proto(frame.sweep());
    if (source) {
      forecast_scan(motion, *source, calibration, std::move(issue), context);
      return;
    }
    issue.fallback_reason = frame.daylit_share() > 0 ? "the scan's pixels have expired" : kTooDark;
    RegionForecast(config_, std::move(issue), nullptr).publish(context);
  }

  void forecast_scan(const v1::Motion& motion, const image_state::RunSource& source,
                     image_state::RegionCalibration& calibration, Issue issue,
                     service::Context& context) {
    const config::Region& region = issue.region;
    const Time slot = issue.time;
    store::Transaction& store = context.store();
    nowcast::Run run(source.scene, source.inputs, calibration.lessons,
                     image_state::run_options(region));
    const auto probes = nowcast::place_probes(source.scene.grid());
    const ProbeArchive archive(region, slot, source.scene.grid(), calibration.setting);

    // A model may have been fitted on the very scans that are replayed.
    const bool is_news = slot > calibration.learned_until ||
                         calibration.learned_until > context.now() + std::chrono::hours{1};
    const nowcast::Verifier verifier(run, probes);
    archive.verify(context, verifier, is_news ? &calibration.lessons : nullptr);
    if (is_news) {
      verifier.survey(calibration.lessons);
      calibration.learned_until = slot;
      image_state::save_calibration(store, region, calibration);
      run.recalibrate(calibration.lessons);
    }

    if (!run.has_motion() && run.options().method != Method::kPersistence) {
      const std::string& why = motion.fallback_reason();
      issue.fallback_reason =
          (why.empty() ? "the motion is not at hand" : why) + ", so the clouds are not moved";
    }
    const cv::Mat previous = load_previous(store, motion, source.scene);
    const bool one_step_back = from_proto(motion.previous().slot()) + region.step == slot;
    RegionForecast forecast(config_, std::move(issue), &run);
    forecast.observe(run, one_step_back ? previous : cv::Mat(),
                     from_proto(motion.previous().scan_time()));
    forecast.complete(&run, archive.steps(), [&](int step) {
      archive.keep(store, step, nowcast::forecast_probes(run, probes));
    });
    forecast.publish(context);
    GroundHistory(store, region, grounds_).add(motion.frame(), source.scene, previous);
  }

  void handle_tick(const v1::Tick& tick, service::Context& context) {
    const config::Site* site = config_.find_site(tick.subject());
    if (site == nullptr || !is_forecast_from_scans(*site)) return;
    const config::Region& region = config_.region(site->region);
    const Time clock = from_proto(tick.time()) - region.images.delay;
    const Time due = floor_to(clock, region.step);
    if (due == floor_to(clock - site->step, region.step)) return;

    const auto motion = image_state::latest_motion(context.store(), region.id);
    const Time last =
        motion ? from_proto(motion->frame().slot()) : waiting_since(context.store(), region, due);
    if (due - last <= image_state::max_scan_gap(region)) return;
    auto& overdue = overdue_[region.id];
    if (!overdue || overdue->issue().time != due) {
      overdue = forecast_without_scan(context.store(), region, motion, due);
    }
    overdue->publish(context, *site);
  }

  /// From the last scan while its pixels last, and then from the climatology.
  std::unique_ptr<RegionForecast> forecast_without_scan(const store::Transaction& store,
                                                        const config::Region& region,
                                                        const std::optional<v1::Motion>& motion,
                                                        Time due) {
    const auto setting =
        motion ? std::optional(image_state::calibration_setting(region, motion->frame()))
               : std::nullopt;
    const auto calibration = image_state::load_calibration(store, region, setting);
    const nowcast::RunOptions options = image_state::run_options(region);
    const bool recent = motion && due - from_proto(motion->frame().slot()) < options.reach;
    const auto source =
        recent ? image_state::load_run_source(store, region, *motion, grounds_) : std::nullopt;
    Issue issue = start_issue(region, due, calibration, source);
    if (motion) {
      issue.scan_slot = from_proto(motion->frame().slot());
      issue.sweep = from_proto(motion->frame().sweep());
    }
    issue.fallback_reason = fmt::format("no scan has come for more than {}{}",
                                        format_duration(image_state::max_scan_gap(region)),
                                        source ? ", so the last one is carried on" : "");
    std::unique_ptr<nowcast::Run> run;
    if (source) {
      run = std::make_unique<nowcast::Run>(source->scene, source->inputs, calibration.lessons,
                                           options);
    }
    auto forecast = std::make_unique<RegionForecast>(config_, std::move(issue), run.get());
    forecast->complete(run.get());
    return forecast;
  }

  static Issue start_issue(const config::Region& region, Time time,
                           const image_state::RegionCalibration& calibration,
                           const std::optional<image_state::RunSource>& source) {
    return {.region = region,
            .time = time,
            .climate =
                nowcast::climate_sky(calibration.lessons, image_state::run_options(region).method),
            .model_version = versions(region, calibration, source)};
  }

  /// When a region with no scan yet first wanted one. A service that has only just started must
  /// give the first scan time to arrive.
  static Time waiting_since(store::Transaction& store, const config::Region& region, Time due) {
    const std::string key = store::key({"first-scan-due", region.id});
    if (const auto since = service::load<google::protobuf::Timestamp>(store, key)) {
      return from_proto(*since);
    }
    service::save(store, key, service::to_proto(due));
    return due;
  }

  static cv::Mat load_previous(const store::Transaction& store, const v1::Motion& motion,
                               const nowcast::Scene& scene) {
    if (!motion.has_previous()) return {};
    const auto pixels = image_state::load_reflectance(store, motion.previous());
    return pixels && pixels->size() == scene.reflectance().size() ? *pixels : cv::Mat();
  }

  const config::Config& config_;
  image_state::GroundModels grounds_;
  /// By region: the forecasts for the newest slot that has no scan, as its sites' ticks come in.
  std::map<std::string, std::unique_ptr<RegionForecast>> overdue_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<ImagecastHandler>(config);
}

}  // namespace pampero::imagecast_service
