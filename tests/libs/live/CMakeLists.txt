pampero_test(live LIBS live)
