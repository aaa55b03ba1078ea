pampero_service(verification LIBS bus config core proto quality rpc runtime scores store sun DEPS fmt)
