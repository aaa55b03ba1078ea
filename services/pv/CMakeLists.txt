pampero_service(pv
                LIBS chain config core history models proto pv quality scores service station store sun
                DEPS fmt)
