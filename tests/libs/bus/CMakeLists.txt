pampero_test(bus LIBS bus live store)
