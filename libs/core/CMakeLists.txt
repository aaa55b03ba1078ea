pampero_library(core DEPS absl fmt)
target_link_libraries(pampero_core PUBLIC Threads::Threads)
