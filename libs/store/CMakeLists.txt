pampero_library(store LIBS core DEPS fmt sqlite)
