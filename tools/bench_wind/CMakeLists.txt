if(PAMPERO_TESTS)
  add_executable(bench-wind)
  pampero_fill(bench-wind
               LIBS config core history proto replay service sources store
               SERVICES ingest portfolio wind
               DEPS fmt)
endif()
