if(PAMPERO_TESTS)
  add_executable(bench-wind)
  pampero_fill(bench-wind LIBS config core proto runtime store wind SERVICES ingest portfolio wind DEPS fmt)
endif()
