pampero_library(pv LIBS core sun learn)
