#include "formats/report/write_report.h"

#include <absl/strings/str_replace.h>
#include <google/protobuf/util/json_util.h>

#include "core/error.h"
#include "formats/output/output_file.h"

extern "C" const char pampero_chart_js[], pampero_report_html[], pampero_report_js[];

namespace pampero::formats {

void write_report(const std::filesystem::path& path, const v1::Report& report) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string json;
  require(google::protobuf::util::MessageToJsonString(report, &json, options).ok(),
          "a report can be written as JSON");
  // With no "<" left in it, no user's text can end the script element that holds the data.
  json = absl::StrReplaceAll(json, {{"<", "\\u003c"}});
  write_file(path, absl::StrReplaceAll(pampero_report_html, {{"@DATA@", json},
                                                             {"@CHART_JS@", pampero_chart_js},
                                                             {"@REPORT_JS@", pampero_report_js}}));
}

}  // namespace pampero::formats
