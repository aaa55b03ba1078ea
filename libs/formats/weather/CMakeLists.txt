pampero_library(formats_weather LIBS core formats_tables weather DEPS absl bzip2 eccodes fmt json)
