pampero_test(gateway_service LIBS live SERVICES gateway)
