pampero_test(wind_service LIBS core harness history proto service SERVICES portfolio wind)
