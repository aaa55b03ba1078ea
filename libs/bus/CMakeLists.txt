pampero_library(bus LIBS core DEPS fmt rdkafka spdlog)
