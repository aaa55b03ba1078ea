add_executable(pvlib-probe)
pampero_fill(pvlib-probe LIBS pv DEPS fmt)
