pampero_service(imagecast
                LIBS config core image_state imagery nowcast proto service
                DEPS fmt opencv spdlog)
