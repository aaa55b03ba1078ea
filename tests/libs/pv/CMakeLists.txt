pampero_test(pv LIBS pv)
