#pragma once

#include <sstream>
#include <string>

#include "formats/inputs/read_table.h"
#include "formats/tables/write_table.h"
#include "tests/support/files.h"

namespace pampero::formats {

/// What the reader makes of a file's contents, as plain CSV. The file is called meter.csv.
inline std::string plain_text(std::string_view contents, const TableOptions& options = {},
                              Findings* findings = nullptr) {
  const testing::Scratch folder;
  Findings unused;
  const auto path = folder.write("meter.csv", contents);
  std::ostringstream text;
  write_table(
      read_table(path, TableKind::kAny, options, findings != nullptr ? *findings : unused).table,
      text);
  return text.str();
}

}  // namespace pampero::formats
