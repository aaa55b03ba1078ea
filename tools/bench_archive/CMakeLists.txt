if(PAMPERO_TESTS)
  add_executable(bench-archive)
  pampero_fill(bench-archive LIBS archive config core rpc service store SERVICES gateway DEPS fmt)
endif()
