#include "tools/bench_images/cases.h"

#include <netcdf.h>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include "core/error.h"
#include "formats/scans/read_scan.h"
#include "formats/scans/scan_layout.h"
#include "imagery/shared_cores.h"
#include "imagery/sunlight.h"
#include "motion/block_matching.h"
#include "motion/field.h"
#include "motion/scan_pair.h"
#include "pampero/v1/forecast.pb.h"
#include "replay/pipeline.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/imagecast/service.h"
#include "services/ingest/service.h"
#include "services/irradiance/service.h"
#include "services/motion/service.h"
#include "services/pv/service.h"
#include "sources/scans/scans.h"
#include "store/sqlite_store.h"

namespace pampero::bench_images {
namespace {

/// Decoding every forecast would take a tenth of the time that is measured.
constexpr std::size_t kSampled = 25;

bool has_real_quantiles(const std::string& payload) {
  const auto forecast = service::decode<v1::Forecast>(payload);
  // At a disk's edges it is night, or the cloud comes from beyond the limb.
  const std::string& reason = forecast.fallback_reason();
  const bool is_sound = reason.empty() || reason.starts_with("the sun is too low") ||
                        reason.starts_with("cloud flows in");
  return is_sound && forecast.steps_size() == 24 && forecast.steps(0).quantiles_size() > 0;
}

cv::Mat read_plainly(const std::string& path) {
  const imagery::Grid grid = formats::read_layout(formats::hdf5::File(path)).grid;
  cv::Mat_<short> counts(grid.rows, grid.columns);
  int file = 0;
  int variable = 0;
  float scale = 0;
  require(nc_open(path.c_str(), NC_NOWRITE, &file) == NC_NOERR &&
              nc_inq_varid(file, "CMI", &variable) == NC_NOERR &&
              nc_get_att_float(file, variable, "scale_factor", &scale) == NC_NOERR &&
              nc_get_var_short(file, variable, counts[0]) == NC_NOERR && nc_close(file) == NC_NOERR,
          "a simulated scan can be read");
  cv::Mat factor;
  counts.convertTo(factor, CV_32F, scale);
  cv::resize(factor, factor, {}, 0.5, 0.5, cv::INTER_AREA);
  return factor /
         cv::max(imagery::cos_zenith(grid.binned(2), formats::identify_scan(path).start), 0.1);
}

void forecast_plainly(const cv::Mat& older, const cv::Mat& newer) {
  cv::Mat_<cv::Vec2f> sources;
  cv::calcOpticalFlowFarneback(motion::grey_levels(older), motion::grey_levels(newer), sources,
                               0.39872, 4, 22, 3, 5, 0.848, 0);
  sources.forEach([](cv::Vec2f& flow, const int* at) { flow = cv::Vec2f(at[1], at[0]) - flow; });
  cv::Mat still;
  cv::blur(newer, still, {10, 10});
  cv::Mat moved = newer.clone();
  cv::Mat next;
  cv::Mat blurred;
  cv::Mat blend;
  for (int step = 0; step < 24; ++step) {
    cv::remap(moved, next, sources, cv::noArray(), cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    std::swap(moved, next);
    cv::blur(moved, blurred, {10, 10});
    cv::addWeighted(moved, 0.3, blurred, 0.5, 0, blend);
    cv::scaleAdd(still, 0.2, blend, blend);
  }
}

}  // namespace

Measurement run_auto(const std::filesystem::path& configuration) {
  imagery::share_cores_with_opencv();
  const config::Config config = config::load(configuration);
  const std::array makers{ingest_service::make_handler, motion_service::make_handler,
                          imagecast_service::make_handler, irradiance_service::make_handler,
                          pv_service::make_handler};
  std::vector<service::Service> services;
  services.reserve(makers.size());
  for (std::size_t i = 0; i < makers.size(); ++i)
    services.push_back({kStages[i], makers[i](config)});
  store::SqliteStore store;
  std::size_t powers = 0;
  std::size_t sound = 0;
  replay::Pipeline pipeline(std::move(services), store, [&](const bus::Message& message) {
    if (message.topic != topics::kPowerForecasts) return;
    if (powers++ % kSampled == 0 && has_real_quantiles(message.payload)) ++sound;
  });

  std::vector<Measurement> measurements;
  for (const v1::ScanFile& scan : sources::list_scans(config.regions.at(0))) {
    Measurement& current = measurements.emplace_back();
    powers = sound = 0;
    current.total = cost_of([&] {
      auto since = std::chrono::steady_clock::now();
      pipeline.publish(topics::kScans, scan.region(), scan);
      pipeline.drain(service::from_proto(scan.slot()), [&](const std::string& service) {
        const auto now = std::chrono::steady_clock::now();
        const std::size_t stage = std::ranges::find(kStages, service) - kStages.begin();
        current.stage_wall.at(stage) +=
            std::chrono::duration<double>(now - std::exchange(since, now)).count();
        current.stage_peak_mb.at(stage) = std::max(current.stage_peak_mb[stage], take_peak_mb());
      });
    });
  }
  require(powers == config.sites.size() && sound == (powers + kSampled - 1) / kSampled,
          "every plant gets power quantiles from the last scan");
  // The later half: the first scan has no motion, and the next few have less to average.
  Measurement result =
      median({measurements.begin() + std::ssize(measurements) / 2, measurements.end()});
  for (const Measurement& one : measurements) {
    std::ranges::transform(one.stage_peak_mb, result.stage_peak_mb, result.stage_peak_mb.begin(),
                           std::ranges::max);
  }
  result.peak_mb = std::ranges::max(result.stage_peak_mb);
  return result;
}

Measurement run_backtest(const std::filesystem::path& configuration) {
  const auto scans = sources::list_scans(config::load(configuration).regions.at(0));
  const std::string program =
      std::filesystem::canonical("/proc/self/exe").replace_filename("pampero");
  const std::filesystem::path out = configuration.parent_path() / "out";
  const Time from = service::from_proto(scans.front().slot());
  const Time to = service::from_proto(scans.back().slot()) + Duration{1};
  Measurement result = of_command({program, "backtest", configuration, "--from", format_time(from),
                                   "--to", format_time(to), "--out", out});
  std::filesystem::remove_all(out);
  result.total.wall /= static_cast<double>(scans.size());
  result.total.cpu /= static_cast<double>(scans.size());
  return result;
}

Measurement run_plain_recipe(const std::filesystem::path& configuration) {
  const auto scans = sources::list_scans(config::load(configuration).regions.at(0));
  cv::Mat older = read_plainly(scans.at(0).path());
  std::vector<Measurement> measurements;
  for (int i = 1; i <= 3; ++i) {
    measurements.push_back({cost_of([&] {
      const cv::Mat newer = read_plainly(scans.at(i).path());
      forecast_plainly(std::exchange(older, newer), newer);
    })});
  }
  return median(measurements);
}

Measurement run_block_matching(const std::filesystem::path& configuration) {
  const auto scans = sources::list_scans(config::load(configuration).regions.at(0));
  std::vector<Measurement> measurements;
  for (std::size_t i = 3; i < std::min<std::size_t>(scans.size(), 6); ++i) {
    const cv::Mat older = formats::read_scan(scans[i - 3].path()).reflectance;
    const cv::Mat newer = formats::read_scan(scans[i].path()).reflectance;
    measurements.push_back({cost_of([&] {
      std::ignore = motion::match_blocks(motion::pair_scans(older, {}, newer, {}, 30));
    })});
  }
  return median(measurements);
}

}  // namespace pampero::bench_images
