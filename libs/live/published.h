#pragma once

#include <span>
#include <string>
#include <vector>

#include "live/ports.h"
#include "store/transaction.h"

/// A store that has gone back makes forecasts again that are already out, and from other inputs
/// than it had then. What was published stands.
namespace pampero::live {

/// Notes the ids that those topics have had since that time on the wall clock. The note holds for
/// two hours, after which a forecast can get a new edition again.
void note_published(const Ports& ports, std::span<const std::string> topics, Time since);

/// Takes the forecasts of such ids out of the outputs.
void drop_published(const store::Transaction& store, std::vector<bus::Message>& outputs);

}  // namespace pampero::live
