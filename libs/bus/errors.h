#pragma once

#include "core/error.h"

namespace pampero::bus {

/// The brokers do not answer, or cannot do their work for now.
class Outage : public Unavailable {
 public:
  using Unavailable::Unavailable;
};

/// A broker answers, and turns down the login or withholds a right. A subscription that has thrown
/// it is of no more use.
class Refused : public Unavailable {
 public:
  using Unavailable::Unavailable;
};

}  // namespace pampero::bus
