if(PAMPERO_TESTS)
  add_executable(bench-wind)
  pampero_fill(bench-wind
               LIBS config core proto replay service
               SERVICES portfolio wind
               DEPS fmt)
endif()
