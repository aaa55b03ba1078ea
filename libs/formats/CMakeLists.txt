pampero_library(formats LIBS core imagery proto
                DEPS absl curl deflate eccodes fmt hdf5 highway json netcdf opencv png pugixml spdlog
                     zlib zstd)

find_file(CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED)
pampero_embed(pampero_formats pampero_chart_js ${CHART_JS})
pampero_embed(pampero_formats pampero_report_html report/report.html)
pampero_embed(pampero_formats pampero_report_js report/report.js)
