if(PAMPERO_TESTS)
  add_executable(bench-chain)
  pampero_fill(bench-chain LIBS config core replay service SERVICES irradiance pv wind DEPS fmt)
endif()
