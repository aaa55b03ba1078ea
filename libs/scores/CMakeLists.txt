pampero_library(scores LIBS core DEPS fmt)
