pampero_test(quality LIBS core quality sun)
