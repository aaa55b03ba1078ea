pampero_library(imagery LIBS core sun DEPS highway opencv ALONE kernels.cc)
