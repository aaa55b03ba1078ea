pampero_library(nowcast LIBS core imagery learn motion scores sun DEPS opencv)
