pampero_test(history LIBS history service store)
