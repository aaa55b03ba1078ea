pampero_test(wind_service LIBS core harness history live proto service SERVICES portfolio wind)
