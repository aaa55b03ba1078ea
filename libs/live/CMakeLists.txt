pampero_library(live
                LIBS bus config core proto service store
                DEPS absl fmt httplib json openssl prometheus spdlog)
