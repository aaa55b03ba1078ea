pampero_library(config
                LIBS core formats_exports formats_output formats_tables imagery motion nowcast pv
                     sun
                DEPS absl fmt spdlog yaml)
target_compile_options(pampero_config PRIVATE -O1)
