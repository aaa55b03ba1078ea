pampero_library(blend LIBS core learn)
