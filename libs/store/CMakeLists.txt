pampero_library(store LIBS core DEPS fmt hiredis openssl sqlite)
