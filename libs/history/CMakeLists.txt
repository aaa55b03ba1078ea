pampero_library(history LIBS config core proto pv quality service station store sun weather
                DEPS fmt spdlog)
