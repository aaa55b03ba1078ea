pampero_library(models LIBS core learn proto service store DEPS fmt)
