pampero_library(sources LIBS config core formats_inputs formats_scans formats_tables history proto
                             quality service sun
                DEPS absl curl fmt pugixml spdlog)
