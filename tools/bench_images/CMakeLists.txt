if(PAMPERO_TESTS)
  add_executable(bench-images)
  pampero_fill(bench-images
               LIBS core formats_scans imagery motion proto replay service sources store
               SERVICES ingest motion imagecast irradiance pv
               DEPS fmt opencv tcmalloc)
  target_link_libraries(bench-images PUBLIC pampero_simulation plain_recipe)
  add_dependencies(bench-images bench-recipe pampero)
endif()
