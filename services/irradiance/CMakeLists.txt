pampero_service(irradiance LIBS config core nowcast proto runtime sitecast store sun)
