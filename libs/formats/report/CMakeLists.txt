pampero_library(formats_report LIBS core formats_output proto DEPS absl)

find_file(CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED)
pampero_embed(pampero_formats_report pampero_chart_js ${CHART_JS})
pampero_embed(pampero_formats_report pampero_report_html report.html)
pampero_embed(pampero_formats_report pampero_report_js report.js)
