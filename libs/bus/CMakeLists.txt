pampero_library(bus LIBS core)
