pampero_service(irradiance LIBS config core history nowcast proto service sitecast sun)
