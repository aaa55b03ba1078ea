pampero_service(wind
                LIBS blend chain config core history models proto quality rpc service store weather wind
                DEPS absl fmt spdlog)
