#include "image_state/ground_models.h"

#include <cstring>

#include "core/error.h"
#include "image_state/rasters.h"
#include "pampero/v1/nowcast.pb.h"
#include "service/codec.h"

namespace pampero::image_state {
namespace {

constexpr std::uint32_t kGroundFormat = 1;

}  // namespace

GroundModels::GroundModels() : cache_(kGroundFormat, decode_model) {}

models::ModelName GroundModels::name(const std::string& region) {
  return {region, "nowcast.ground"};
}

GroundModels::Model GroundModels::decode_model(const v1::StoredModel& stored) {
  const auto proto = service::decode<v1::GroundModel>(stored.payload());
  Model model{.grid = from_proto(proto.grid()), .band = proto.band()};
  if (proto.coefficients().size() != sizeof(cv::Vec4s) * model.grid.whole().area()) {
    throw InputError("the stored model of the ground is damaged; run `pampero fit`");
  }
  model.coefficients.create(model.grid.rows, model.grid.columns, CV_16SC4);
  std::memcpy(model.coefficients.data, proto.coefficients().data(), proto.coefficients().size());
  return model;
}

GroundModels::Found GroundModels::find(const store::Transaction& store, const std::string& region,
                                       const imagery::Grid& grid, const std::string& band) {
  const auto fitted = cache_.get(store, name(region));
  if (!fitted || fitted->model.grid != grid || fitted->model.band != band) return {};
  return {fitted->model.coefficients, fitted->version};
}

void GroundModels::save(store::Transaction& store, const std::string& region,
                        const imagery::Grid& grid, const std::string& band,
                        const cv::Mat& coefficients, Time fitted_until) {
  v1::GroundModel proto;
  *proto.mutable_grid() = to_proto(grid);
  proto.set_band(band);
  proto.set_coefficients(coefficients.data, coefficients.total() * coefficients.elemSize());
  models::save_model(store, name(region), kGroundFormat, fitted_until, proto.SerializeAsString());
}

}  // namespace pampero::image_state
