pampero_test(pv_service LIBS harness history models proto service sun SERVICES irradiance pv)
