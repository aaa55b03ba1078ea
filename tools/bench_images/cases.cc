#include "tools/bench_images/cases.h"

#include <fstream>

#include "core/error.h"
#include "formats/scans/read_scan.h"
#include "imagery/shared_cores.h"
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

std::string beside_this_program(const std::string& name) {
  return std::filesystem::canonical("/proc/self/exe").replace_filename(name);
}

bool has_real_quantiles(const std::string& payload) {
  const auto forecast = service::decode<v1::Forecast>(payload);
  // At a disk's edges it is night, or the cloud comes from beyond the limb.
  const std::string& reason = forecast.fallback_reason();
  const bool is_sound = reason.empty() || reason.starts_with("the sun is too low") ||
                        reason.starts_with("cloud flows in");
  return is_sound && forecast.steps_size() == 24 && forecast.steps(0).quantiles_size() > 0;
}

Measurement run_services(const std::filesystem::path& configuration, bool weighs_stages) {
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
        if (!weighs_stages) return;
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
  return result;
}

}  // namespace

Measurement run_auto(const std::filesystem::path& configuration) {
  return run_services(configuration, false);
}

Measurement weigh_stages(const std::filesystem::path& configuration) {
  return run_services(configuration, true);
}

Measurement run_backtest(const std::filesystem::path& configuration) {
  const auto scans = sources::list_scans(config::load(configuration).regions.at(0));
  const std::filesystem::path out = configuration.parent_path() / "out";
  const Time from = service::from_proto(scans.front().slot());
  const Time to = service::from_proto(scans.back().slot()) + Duration{1};
  Measurement result =
      of_command({beside_this_program("pampero"), "backtest", configuration, "--from",
                  format_time(from), "--to", format_time(to), "--out", out});
  std::filesystem::remove_all(out);
  result.total.wall /= static_cast<double>(scans.size());
  result.total.cpu /= static_cast<double>(scans.size());
  return result;
}

Measurement run_plain_recipe_apart(const std::filesystem::path& configuration) {
  const std::filesystem::path figures = configuration.parent_path() / "recipe.txt";
  std::ignore = of_command({beside_this_program("bench-recipe"), configuration, figures});
  Measurement result;
  require(static_cast<bool>(std::ifstream(figures) >> result.total.wall >> result.total.cpu),
          "bench-recipe gives its figures");
  return result;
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
