pampero_library(nowcast LIBS core imagery learn motion sun DEPS opencv)
