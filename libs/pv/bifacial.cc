#include "pv/bifacial.h"

#include <algorithm>
#include <cmath>

#include "pv/plant.h"

namespace pampero::pv {
namespace {

/// View factors, by Hottel's crossed strings over the parallelogram between two rows.
struct RowViews {
  double back_to_sky;
  double back_to_ground;
  double ground_to_sky;
};

RowViews views_between_rows(double cos_tilt, double coverage) {
  const double long_diagonal = std::sqrt(1 + coverage * (coverage + 2 * cos_tilt));
  const double short_diagonal = std::sqrt(std::max(1 + coverage * (coverage - 2 * cos_tilt), 0.0));
  return {.back_to_sky = (1 + coverage - long_diagonal) / (2 * coverage),
          .back_to_ground = (1 + coverage - short_diagonal) / (2 * coverage),
          .ground_to_sky = (long_diagonal + short_diagonal) / 2 - coverage};
}

}  // namespace

RearGain rear_gain(const Sheds& sheds, const sun::Interval& interval, const sun::Observer& observer,
                   double turbidity) {
  // A back faces the ground squarely, so its glass takes as little of that light as of the sky's.
  constexpr double kDiffuseTransmittance = 0.96;
  constexpr double kPastRacks = 0.98;
  const auto* tracker = std::get_if<Tracker>(&sheds.mount);
  const double coverage = tracker != nullptr ? tracker->ground_coverage : sheds.ground_coverage;
  double of_direct = 0;
  double direct = 0;
  double of_diffuse = 0;
  for (const sun::Ephemeris& moment : interval.path()) {
    const sun::Position sun = observer.position(moment);
    const sun::Plane plane = plane_of(sheds.mount, sun);
    const RowViews views = views_between_rows(plane.cos_tilt, coverage);
    const double reflected = kDiffuseTransmittance * sheds.albedo * views.back_to_ground;
    of_diffuse += kDiffuseTransmittance * views.back_to_sky + reflected * views.ground_to_sky;
    if (sun.cos_zenith <= 0) continue;
    const double cos_incidence = plane.cos_incidence(sun);
    // The share of the beam that the rows catch, on one face or the other; the rest lands between.
    const double caught = std::min(coverage * std::abs(cos_incidence) / sun.cos_zenith, 1.0);
    const double on_back =
        caught / coverage * glass_transmittance(-cos_incidence, sheds.angular_loss);
    const double beam = sun::esra(sun, turbidity, observer.pressure_ratio()).dni * sun.cos_zenith;
    of_direct += beam * (on_back + reflected * (1 - caught));
    direct += beam;
  }
  return {.of_direct = direct > 0 ? kPastRacks * of_direct / direct : 0,
          .of_diffuse = kPastRacks * of_diffuse / static_cast<double>(interval.path().size())};
}

}  // namespace pampero::pv
