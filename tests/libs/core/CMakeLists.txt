pampero_test(core LIBS core)
