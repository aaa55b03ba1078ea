pampero_library(sources LIBS config core formats_inputs formats_output formats_scans formats_tables
                             formats_weather history proto quality service sun weather
                DEPS absl curl fmt json pugixml spdlog zlib)
