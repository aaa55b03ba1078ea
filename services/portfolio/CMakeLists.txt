pampero_service(portfolio LIBS config core history proto service store sun DEPS fmt)
