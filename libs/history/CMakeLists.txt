pampero_library(history LIBS config core proto service store DEPS fmt)
