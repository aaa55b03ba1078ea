pampero_library(learn LIBS core DEPS eigen fmt xgboost)
