pampero_service(pv LIBS config core proto pv quality runtime scores sitecast store sun DEPS fmt)
