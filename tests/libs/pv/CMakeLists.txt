pampero_test(pv LIBS core pv)
