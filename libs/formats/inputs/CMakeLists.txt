pampero_library(formats_inputs LIBS core formats_tables formats_weather DEPS fmt zlib)
