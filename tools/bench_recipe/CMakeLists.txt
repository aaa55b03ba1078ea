if(PAMPERO_TESTS)
  add_library(plain_recipe STATIC measure.cc recipe.cc)
  target_link_libraries(plain_recipe PUBLIC pampero_formats_scans pampero_motion pampero_sources
                        dep::fmt dep::netcdf dep::opencv)
  add_executable(bench-recipe main.cc)
  target_link_libraries(bench-recipe PRIVATE plain_recipe)
endif()
