pampero_test(ingest_scans
             LIBS harness image_state proto service sources
             SERVICES ingest
             DEPS httplib)
target_link_libraries(test_ingest_scans PUBLIC pampero_simulation)
