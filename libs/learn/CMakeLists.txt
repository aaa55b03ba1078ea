pampero_library(learn LIBS core DEPS eigen fmt json xgboost ALONE boosting.cc)
