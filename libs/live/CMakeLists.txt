pampero_library(live
                LIBS archive bus config core proto service store
                DEPS absl fmt hiredis httplib json openssl prometheus spdlog)
