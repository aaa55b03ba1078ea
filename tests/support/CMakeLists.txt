add_library(test_support STATIC)
pampero_fill(test_support LIBS core DEPS gtest)
target_compile_options(test_support PRIVATE -O0)
