pampero_library(motion LIBS core DEPS opencv)
