add_executable(pampero)
pampero_fill(pampero
             LIBS archive bus chain config core formats_exports formats_forecasts formats_inputs formats_output
                  formats_pictures formats_report formats_tables history image_state imagery live
                  market models proto replay rpc scores service sources store wind
             SERVICES ingest motion imagecast irradiance pv wind portfolio verification gateway
             DEPS cli11 fmt httplib prometheus spdlog tcmalloc
             ALONE main.cc)
# Little here is hot, and this halves the time to compile it.
target_compile_options(pampero PRIVATE -O1)
set_source_files_properties(main.cc PROPERTIES COMPILE_OPTIONS -O0
                            COMPILE_DEFINITIONS PAMPERO_VERSION="${PROJECT_VERSION}")
