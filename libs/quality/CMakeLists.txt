pampero_library(quality LIBS core sun)
