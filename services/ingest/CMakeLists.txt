pampero_service(ingest
                LIBS chain config core formats_scans history image_state live proto service sources store
                     sun
                DEPS absl fmt opencv spdlog)
