pampero_test(imagecast_service
             LIBS core harness image_state imagery models proto service sun
             SERVICES motion imagecast irradiance)
