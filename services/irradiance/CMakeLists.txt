pampero_service(irradiance LIBS chain config core history models nowcast proto service sun)
