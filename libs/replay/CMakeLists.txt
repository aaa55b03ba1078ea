pampero_library(replay
                LIBS bus chain config core history proto service sources store
                DEPS fmt spdlog)
