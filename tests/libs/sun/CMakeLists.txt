pampero_test(sun LIBS sun)
