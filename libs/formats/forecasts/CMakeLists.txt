pampero_library(formats_forecasts LIBS core formats_output formats_tables proto DEPS absl fmt)
