pampero_test(blend LIBS blend core station weather)
