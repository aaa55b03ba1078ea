pampero_test(gateway_service LIBS service store SERVICES gateway)
