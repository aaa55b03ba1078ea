#pragma once

#include <map>
#include <string>

#include "core/table.h"
#include "formats/tables/options.h"

namespace pampero::formats {

/// One table for a plant, from those of its devices by their names, which have one interval. Power
/// and setpoints are added up, and are missing at a time that lacks a device. Other variables are
/// the mean of the devices that have them.
[[nodiscard]] Table sum_devices(std::map<std::string, Table> devices, std::string_view file,
                                Findings& findings);

}  // namespace pampero::formats
