add_executable(pampero-simulate main.cc)
target_link_libraries(pampero-simulate PRIVATE pampero_simulation dep::cli11)
target_compile_options(pampero-simulate PRIVATE -O0)
