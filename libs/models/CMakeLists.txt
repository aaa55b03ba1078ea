pampero_library(models
                LIBS blend config core history learn proto service store weather
                DEPS fmt spdlog)
