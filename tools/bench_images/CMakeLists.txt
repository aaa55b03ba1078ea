if(PAMPERO_TESTS)
  add_executable(bench-images)
  pampero_fill(bench-images LIBS config core formats imagery motion proto runtime store
               SERVICES ingest motion imagecast irradiance pv DEPS fmt netcdf opencv)
  target_link_libraries(bench-images PUBLIC pampero_simulation)
endif()
