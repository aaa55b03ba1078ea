pampero_library(replay LIBS bus core service DEPS spdlog)
