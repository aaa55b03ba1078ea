pampero_library(station LIBS core learn quality weather)
