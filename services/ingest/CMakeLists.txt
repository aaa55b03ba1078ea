pampero_service(ingest LIBS bus config core formats imagery live proto quality runtime store sun
                DEPS absl fmt opencv spdlog)
