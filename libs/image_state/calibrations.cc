#include "image_state/calibrations.h"

#include <fmt/core.h>

#include "image_state/ground_models.h"
#include "image_state/rasters.h"
#include "pampero/v1/nowcast.pb.h"
#include "service/codec.h"

namespace pampero::image_state {
namespace {

constexpr std::uint32_t kCalibrationFormat = 1;

models::ModelName calibration_name(const config::Region& region) {
  return {region.id, "nowcast." + region.method};
}

std::string calibration_key(const config::Region& region) {
  return store::key({"nowcast", region.id, region.method});
}

v1::NowcastCalibration encode_calibration(const RegionCalibration& calibration) {
  const auto assign = [](auto* field, const auto& values) {
    field->Assign(values.begin(), values.end());
  };
  v1::NowcastCalibration proto;
  proto.set_format_version(kCalibrationFormat);
  proto.set_setting(calibration.setting);
  proto.set_model_version(calibration.model_version);
  *proto.mutable_learned_until() = service::to_proto(calibration.learned_until);
  assign(proto.mutable_brightness(), calibration.lessons.brightness);
  assign(proto.mutable_cloud_index(), calibration.lessons.cloud_index);
  for (const auto& [steps, record] : calibration.lessons.leads) {
    v1::NowcastLead& lead = *proto.add_leads();
    lead.set_steps(steps);
    lead.set_scans(record.scans);
    assign(lead.mutable_products(), record.products);
    assign(lead.mutable_errors(), record.errors);
    lead.set_recent_scans(record.recent_scans);
    lead.set_blend_squares(record.blend_squares);
    lead.set_blend_products(record.blend_products);
    assign(lead.mutable_recent_errors(), record.recent_errors);
  }
  return proto;
}

bool applies(const v1::NowcastCalibration& proto, const std::optional<std::string>& setting) {
  return proto.format_version() == kCalibrationFormat && (!setting || proto.setting() == *setting);
}

RegionCalibration decode_calibration(const v1::NowcastCalibration& proto) {
  const auto copy_bins = [](const auto& field, std::vector<double>& bins) {
    if (field.size() == std::ssize(bins)) bins.assign(field.begin(), field.end());
  };
  RegionCalibration calibration{.setting = proto.setting(),
                                .model_version = proto.model_version(),
                                .learned_until = service::from_proto(proto.learned_until())};
  copy_bins(proto.brightness(), calibration.lessons.brightness);
  copy_bins(proto.cloud_index(), calibration.lessons.cloud_index);
  for (const v1::NowcastLead& lead : proto.leads()) {
    nowcast::LeadRecord& record = calibration.lessons.leads[lead.steps()];
    record.scans = lead.scans();
    record.products.assign(lead.products().begin(), lead.products().end());
    copy_bins(lead.errors(), record.errors);
    record.recent_scans = lead.recent_scans();
    record.blend_squares = lead.blend_squares();
    record.blend_products = lead.blend_products();
    copy_bins(lead.recent_errors(), record.recent_errors);
  }
  return calibration;
}

}  // namespace

std::string calibration_setting(const config::Region& region, const v1::Frame& frame) {
  return fmt::format("{}, band {}, {:.1f} km, every {}", region.method, frame.band(),
                     from_proto(frame.grid()).nadir_pixel_km(), format_duration(region.step));
}

RegionCalibration load_fitted_calibration(const store::Transaction& store,
                                          const config::Region& region,
                                          const std::optional<std::string>& setting) {
  if (const auto model = models::load_model(store, calibration_name(region), kCalibrationFormat)) {
    auto proto = service::decode<v1::NowcastCalibration>(model->payload());
    proto.set_model_version(model->version());
    if (applies(proto, setting)) return decode_calibration(proto);
  }
  return {.setting = setting.value_or("")};
}

RegionCalibration load_calibration(const store::Transaction& store, const config::Region& region,
                                   const std::optional<std::string>& setting) {
  const auto state = service::load<v1::NowcastCalibration>(store, calibration_key(region));
  const bool usable = state && applies(*state, setting);
  if (usable && state->model_version() ==
                    models::model_version(store, calibration_name(region)).value_or("")) {
    return decode_calibration(*state);
  }
  RegionCalibration fitted = load_fitted_calibration(store, region, setting);
  return usable && fitted.model_version.empty() ? decode_calibration(*state) : fitted;
}

void save_calibration(store::Transaction& store, const config::Region& region,
                      const RegionCalibration& calibration) {
  service::save(store, calibration_key(region), encode_calibration(calibration));
}

void save_fitted_calibration(store::Transaction& store, const config::Region& region,
                             RegionCalibration calibration, Time fitted_until) {
  calibration.model_version.clear();
  calibration.model_version =
      models::save_model(store, calibration_name(region), kCalibrationFormat, fitted_until,
                         encode_calibration(calibration).SerializeAsString());
  save_calibration(store, region, calibration);
}

std::vector<models::ModelName> outlearned_models(store::Store& fitted, store::Store& live,
                                                 const config::Region& region) {
  const auto remembered = [&](store::Store& store) {
    double scans = 0;
    const store::Transaction reader(store);
    if (const auto state = service::load<v1::NowcastCalibration>(reader, calibration_key(region))) {
      for (const v1::NowcastLead& lead : state->leads()) scans += lead.scans();
    }
    return scans;
  };
  if (remembered(live) <= 2 * remembered(fitted)) return {};
  return {calibration_name(region), GroundModels::name(region.id)};
}

}  // namespace pampero::image_state
