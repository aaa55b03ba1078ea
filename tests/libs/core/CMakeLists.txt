pampero_test(core LIBS core DEPS tcmalloc)
