pampero_test(wind LIBS core learn wind)
