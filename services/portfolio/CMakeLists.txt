pampero_service(portfolio
                LIBS blend config core history models portfolio proto service store
                DEPS fmt)
