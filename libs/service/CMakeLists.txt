pampero_library(service LIBS bus config core proto scores store DEPS fmt)
