add_library(pampero_harness STATIC)
pampero_fill(pampero_harness LIBS config proto replay service store)
target_compile_options(pampero_harness PRIVATE -O0)
