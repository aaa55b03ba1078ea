pampero_library(formats_output LIBS core DEPS fmt)
