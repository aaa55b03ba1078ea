#pragma once

#include "core/time.h"

namespace pampero {

/// [from, to).
struct Period {
  Time from;
  Time to;

  [[nodiscard]] bool contains(Time time) const { return from <= time && time < to; }
};

}  // namespace pampero
