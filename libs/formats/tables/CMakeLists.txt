pampero_library(formats_tables LIBS core DEPS absl fmt zlib)
