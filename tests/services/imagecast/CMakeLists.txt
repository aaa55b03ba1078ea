pampero_test(imagecast_service LIBS harness SERVICES motion imagecast irradiance)
