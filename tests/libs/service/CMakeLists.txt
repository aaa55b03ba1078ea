pampero_test(service LIBS service)
