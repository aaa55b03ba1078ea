pampero_library(sitecast
                LIBS config core history models proto pv quality service station store sun
                DEPS fmt spdlog)
