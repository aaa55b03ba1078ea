pampero_library(sun LIBS core)
