#include "services/pv/measured_light.h"

namespace pampero::pv_service {

const char* column_of(LightSource source) {
  return source == LightSource::kGti   ? "gti"
         : source == LightSource::kGhi ? "ghi"
                                       : "satellite_ghi";
}

std::optional<sun::TiltedIrradiance> measured_light(const Table& rows, std::size_t row,
                                                    LightSource source,
                                                    const pv::Exposure& exposure) {
  const auto possible = [](double irradiance) { return irradiance > -50 && irradiance < 2000; };
  const double value = rows.at(column_of(source), row);
  if (!possible(value)) return std::nullopt;
  if (source == LightSource::kGti) return exposure.from_gti(value);
  const double dhi = source == LightSource::kGhi ? rows.at("dhi", row) : kMissing;
  return possible(dhi) ? exposure.from_ghi(value, dhi) : exposure.from_ghi(value);
}

}  // namespace pampero::pv_service
