pampero_library(wind LIBS core learn quality scores weather DEPS absl fmt)
