pampero_service(verification
                LIBS config core history proto quality rpc scores service store sun
                DEPS fmt)
