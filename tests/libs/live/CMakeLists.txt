pampero_test(live LIBS live proto service store)
