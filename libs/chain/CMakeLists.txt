pampero_library(chain
                LIBS blend bus config core history models proto pv quality service station store sun weather
                DEPS fmt)
