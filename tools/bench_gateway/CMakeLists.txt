if(PAMPERO_TESTS)
  add_executable(bench-gateway)
  pampero_fill(bench-gateway LIBS config live rpc runtime SERVICES gateway DEPS fmt)
endif()
