pampero_service(gateway LIBS bus config core live proto rpc runtime store DEPS absl fmt grpc spdlog)
