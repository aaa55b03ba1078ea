add_executable(pvlib-probe)
pampero_fill(pvlib-probe LIBS core pv sun DEPS fmt)
