pampero_service(motion LIBS config image_state motion nowcast service DEPS fmt opencv spdlog)
