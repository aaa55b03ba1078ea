#include "pv/sweep.h"

#include "core/wide.h"

namespace pampero::pv {
namespace {

/// Its arguments are copies, so that the compiler knows that no result changes them.
PAMPERO_WIDE void sweep_lanes(Response response, Exposure exposure, Air air, double beam_share,
                              Sweep& sweep) {
  for (std::size_t i = 0; i < sweep.ghi.size(); ++i) {
    const sun::TiltedIrradiance light = exposure.from_ghi(sweep.ghi[i]);
    sweep.gti[i] = light.total();
    sweep.power[i] = response.power(light, exposure, air, beam_share);
  }
}

}  // namespace

void work_out(const Response& response, const Exposure& exposure, const Air& air, Sweep& sweep) {
  sweep_lanes(response, exposure, air, response.beam_share(exposure), sweep);
}

}  // namespace pampero::pv
