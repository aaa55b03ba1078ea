pampero_library(history LIBS config core proto service store weather DEPS fmt spdlog)
