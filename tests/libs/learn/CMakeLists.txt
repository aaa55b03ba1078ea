pampero_test(learn LIBS learn)
