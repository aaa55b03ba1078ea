pampero_test(wind LIBS core wind)
