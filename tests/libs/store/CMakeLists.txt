pampero_test(store LIBS store)
