#include "tools/pampero/credits.h"

#include <fmt/core.h>

#include "formats/output/output_file.h"

namespace pampero::cli {

void give_credit(const config::Config& config, const std::filesystem::path& out,
                 v1::Report* report) {
  std::string text;
  for (const std::string& credit : config::weather_credits(config.sites)) {
    text += credit + "\n";
    if (report != nullptr) report->add_notes(credit);
  }
  if (text.empty()) return;
  fmt::print("{}", text);
  formats::write_file(out / "credits.txt", text);
}

}  // namespace pampero::cli
