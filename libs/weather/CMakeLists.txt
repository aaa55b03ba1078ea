pampero_library(weather LIBS core sun DEPS fmt)
