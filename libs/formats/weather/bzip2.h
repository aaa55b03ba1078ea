#pragma once

#include "formats/tables/byte_stream.h"

namespace pampero::formats {

/// A file packed with bzip2, as DWD's are, unpacked into memory. Any other is returned as it is.
/// Throws InputError if it is damaged, or unpacks to more than kMostHeldBytes.
[[nodiscard]] InputFile unpack_bzip2(InputFile file);

}  // namespace pampero::formats
