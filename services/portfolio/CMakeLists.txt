pampero_service(portfolio LIBS config core proto runtime store sun DEPS fmt)
