pampero_service(motion LIBS config core motion nowcast proto runtime store DEPS fmt opencv spdlog)
