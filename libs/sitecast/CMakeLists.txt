pampero_library(sitecast LIBS config core learn proto pv quality runtime station store sun
                DEPS fmt spdlog)
