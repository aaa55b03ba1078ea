#pragma once

#include <algorithm>

#include "blend/calibrator.h"
#include "models/learned.h"
#include "pampero/v1/chain.pb.h"

namespace pampero::models {

[[nodiscard]] v1::CalibratorState to_proto(const blend::Calibrator& calibrator);

/// Takes what was learned; the prior stays the calibrator's own.
void restore(const v1::CalibratorState& stored, blend::Calibrator& calibrator);

template <typename Field, typename Values>
void put_numbers(Field* field, const Values& values) {
  field->Assign(values.begin(), values.end());
}

/// `values` has its length already.
template <typename Field, typename Values>
void get_numbers(const Field& field, Values& values) {
  check_stored_model(field.size() == std::ssize(values));
  std::ranges::copy(field, values.begin());
}

}  // namespace pampero::models
