if(PAMPERO_TESTS)
  add_executable(bench-nowcast)
  pampero_fill(bench-nowcast
               LIBS config core formats_scans image_state imagery proto replay service store sun
               SERVICES motion imagecast
               DEPS fmt opencv tcmalloc)
  target_link_libraries(bench-nowcast PUBLIC pampero_simulation)
endif()
