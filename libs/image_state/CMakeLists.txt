pampero_library(image_state LIBS config core imagery models motion nowcast proto service store
                DEPS fmt opencv)
