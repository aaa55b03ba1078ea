pampero_service(pv
                LIBS config core history models proto pv quality scores service sitecast store sun
                DEPS fmt)
