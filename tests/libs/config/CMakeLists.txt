pampero_test(config LIBS config)
