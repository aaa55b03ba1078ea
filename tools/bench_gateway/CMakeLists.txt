if(PAMPERO_TESTS)
  add_executable(bench-gateway)
  pampero_fill(bench-gateway LIBS core live rpc service SERVICES gateway DEPS fmt)
endif()
