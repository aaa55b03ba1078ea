pampero_library(market LIBS config core formats_exports formats_tables proto scores DEPS fmt)
