pampero_library(config LIBS core formats imagery motion nowcast pv sun DEPS absl fmt spdlog yaml)
target_compile_options(pampero_config PRIVATE -O1)
