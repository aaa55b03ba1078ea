pampero_library(scores LIBS core)
