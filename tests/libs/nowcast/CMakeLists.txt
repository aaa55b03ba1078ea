pampero_test(nowcast LIBS nowcast)
