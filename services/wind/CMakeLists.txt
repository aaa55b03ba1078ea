pampero_service(wind
                LIBS config core history models proto quality rpc service store wind
                DEPS absl fmt spdlog)
