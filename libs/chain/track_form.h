#pragma once

#include "chain/track.h"
#include "pampero/v1/chain.pb.h"
#include "pampero/v1/solar_models.pb.h"

/// A Track as the store holds it. Decoding throws InputError for a damaged one.
namespace pampero::chain {

inline constexpr std::uint32_t kTrackFormat = 2;

[[nodiscard]] v1::Track to_proto(const Track& track);
void restore(const v1::Track& stored, Track& track);

/// From format 1, which had only the blend, of three sources.
void restore(const v1::BlendState& stored, blend::Blend& blend);

}  // namespace pampero::chain
