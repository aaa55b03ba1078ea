pampero_library(runtime LIBS bus config core imagery learn motion nowcast proto pv scores store sun
                DEPS fmt opencv spdlog zstd)
