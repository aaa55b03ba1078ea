if(PAMPERO_TESTS)
  add_executable(bench-station)
  pampero_fill(bench-station LIBS service station SERVICES pv DEPS fmt)
endif()
