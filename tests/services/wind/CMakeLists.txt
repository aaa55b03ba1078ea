pampero_test(wind_service LIBS harness SERVICES portfolio wind)
