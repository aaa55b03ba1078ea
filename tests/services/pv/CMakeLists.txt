pampero_test(pv_service LIBS harness SERVICES irradiance pv)
