if(PAMPERO_TESTS)
  add_executable(bench-weather)
  pampero_fill(bench-weather LIBS config core sources DEPS eccodes fmt httplib)
endif()
