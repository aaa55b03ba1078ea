pampero_library(nowcast LIBS core imagery learn motion scores sun DEPS highway opencv
                ALONE weigh.cc)
