add_library(pampero_harness STATIC)
pampero_fill(pampero_harness LIBS bus config core proto runtime store)
target_compile_options(pampero_harness PRIVATE -O0)
