pampero_library(quality LIBS core learn sun)
