pampero_test(runtime LIBS harness runtime)
