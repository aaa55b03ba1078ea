pampero_test(formats_scans LIBS core formats imagery DEPS netcdf)
target_link_libraries(test_formats_scans PUBLIC pampero_simulation)
