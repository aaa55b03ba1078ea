pampero_test(quality LIBS quality sun)
