#include "services/imagecast/probe_archive.h"

#include <opencv2/core.hpp>

#include "core/parallel.h"
#include "image_state/rasters.h"
#include "pampero/v1/nowcast.pb.h"
#include "service/codec.h"
#include "service/score_sums.h"
#include "service/topics.h"

namespace pampero::imagecast_service {
namespace {

constexpr std::uint32_t kProbeFormat = 2;
constexpr std::size_t kHalfFloatBytes = 2;

}  // namespace

ProbeArchive::ProbeArchive(const config::Region& region, Time slot, const imagery::Grid& grid,
                           std::string setting)
    : region_(region), slot_(slot), grid_(grid), setting_(std::move(setting)) {}

std::string ProbeArchive::key(Time valid_time, int steps_ahead) const {
  return store::key({"probes", region_.id, format_time(valid_time), std::to_string(steps_ahead)});
}

void ProbeArchive::keep(store::Transaction& store, int steps_ahead, const cv::Mat& forecast) const {
  if (forecast.empty()) return;
  cv::Mat halves;
  forecast.convertTo(halves, CV_16F);
  v1::ProbeForecast proto;
  proto.set_format_version(kProbeFormat);
  proto.set_setting(setting_);
  *proto.mutable_grid() = image_state::to_proto(grid_);
  proto.set_columns(halves.cols);
  proto.set_values(halves.data, halves.total() * kHalfFloatBytes);
  const Duration lead = steps_ahead * region_.step;
  service::save(store, key(slot_ + lead, steps_ahead), proto, lead + std::chrono::hours{2});
}

cv::Mat ProbeArchive::take(store::Transaction& store, int steps_ahead) const {
  auto proto = service::load<v1::ProbeForecast>(store, key(slot_, steps_ahead));
  if (!proto) return {};
  store.erase(key(slot_, steps_ahead));
  if ((proto->format_version() != kProbeFormat && proto->format_version() != 1) ||
      proto->setting() != setting_ || image_state::from_proto(proto->grid()) != grid_ ||
      proto->columns() <= 0) {
    return {};
  }
  const auto rows = static_cast<int>(proto->values().size() / kHalfFloatBytes / proto->columns());
  cv::Mat forecast;
  cv::Mat(rows, proto->columns(), CV_16F, proto->mutable_values()->data())
      .convertTo(forecast, CV_32F);
  return proto->format_version() == 1 ? nowcast::from_first_layout(forecast) : forecast;
}

void ProbeArchive::verify(service::Context& context, const nowcast::Verifier& verifier,
                          nowcast::Calibration* calibration) const {
  struct Task {
    Duration lead;
    cv::Mat forecast;
    nowcast::LeadRecord* record;
    nowcast::ImageCards cards;
  };
  std::vector<Task> tasks;
  for (int ahead = 1; ahead <= steps(); ++ahead) {
    const cv::Mat forecast = take(context.store(), ahead);
    if (forecast.empty() || !verifier.fits(forecast)) continue;
    const bool learns = calibration != nullptr && nowcast::Verifier::teaches(forecast);
    tasks.push_back(
        {ahead * region_.step, forecast, learns ? &calibration->leads[ahead] : nullptr});
  }
  parallel_for(tasks.size(), [&](std::size_t index) {
    Task& task = tasks[index];
    task.cards = verifier.score(task.forecast, task.lead);
    if (task.record != nullptr) verifier.learn(task.forecast, task.lead, *task.record);
  });

  nowcast::ImageCards cards;
  for (const Task& task : tasks) cards.merge(task.cards);
  publish(context, "/image", v1::VARIABLE_REFLECTANCE, cards.reflectance);
  publish(context, "/image", v1::VARIABLE_GHI, cards.ghi);
  publish(context, "/mean", v1::VARIABLE_REFLECTANCE, cards.mean_reflectance);
  publish(context, "/mean", v1::VARIABLE_GHI, cards.mean_ghi);
}

void ProbeArchive::publish(service::Context& context, std::string_view part, v1::Variable variable,
                           const scores::Card& card) const {
  if (card.by_lead.empty()) return;
  v1::ImageErrors errors;
  errors.set_subject(region_.id + std::string(part));
  errors.set_variable(variable);
  errors.set_method(region_.method);
  *errors.mutable_valid_time() = service::to_proto(slot_);
  *errors.mutable_sums() = service::to_proto(card);
  context.publish(topics::kImageErrors, region_.id, errors);
}

}  // namespace pampero::imagecast_service
