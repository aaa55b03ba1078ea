pampero_library(formats_tables LIBS core DEPS absl expat fmt utf8proc zip zlib)
