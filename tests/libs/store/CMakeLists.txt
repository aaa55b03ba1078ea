pampero_test(store LIBS archive store)
