pampero_library(service LIBS bus config core proto scores store DEPS fmt)
# Every step of every forecast goes through here.
target_compile_options(pampero_service PRIVATE -O3 -fno-trapping-math)
