pampero_library(formats_weather LIBS core formats_tables DEPS absl eccodes fmt json)
