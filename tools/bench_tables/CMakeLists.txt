if(PAMPERO_TESTS)
  add_executable(bench-tables)
  pampero_fill(bench-tables LIBS core formats_tables DEPS fmt zip)
endif()
