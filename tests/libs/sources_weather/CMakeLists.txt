pampero_test(sources_weather LIBS config history sources store)
