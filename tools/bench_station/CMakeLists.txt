if(PAMPERO_TESTS)
  add_executable(bench-station)
  pampero_fill(bench-station LIBS config core proto runtime station sun SERVICES pv DEPS fmt)
endif()
