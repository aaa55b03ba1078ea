pampero_service(imagecast LIBS config core imagery nowcast proto runtime scores store sun
                DEPS fmt opencv spdlog)
