#pragma once

#include "config/config.h"
#include "pampero/v1/verification_service.pb.h"
#include "store/store.h"

namespace pampero::verification_service {

/// The ReadScores RPC. It may be called from any thread, and throws InputError for a bad request.
[[nodiscard]] v1::ReadScoresResponse read_scores(const config::Config& config, store::Store& store,
                                                 const v1::ReadScoresRequest& request);

}  // namespace pampero::verification_service
