pampero_library(wind LIBS core learn scores DEPS absl fmt)
