pampero_library(weather LIBS core learn scores sun DEPS fmt)
