pampero_test(learn LIBS core learn)
