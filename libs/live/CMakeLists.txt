pampero_library(live LIBS bus config core proto runtime store
                DEPS absl fmt httplib json openssl prometheus spdlog)
