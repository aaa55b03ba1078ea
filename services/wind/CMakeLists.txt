pampero_service(wind LIBS config core learn proto quality rpc runtime scores store wind DEPS absl fmt spdlog)
