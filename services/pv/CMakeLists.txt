pampero_service(pv LIBS config core proto pv runtime store sun DEPS fmt spdlog)
