pampero_library(formats_tables LIBS core DEPS absl expat fmt utf8proc zip zlib)
# In a unity file this large, GCC stops inlining the small functions that run for every cell.
target_compile_options(pampero_formats_tables PRIVATE
                       $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=200>)
