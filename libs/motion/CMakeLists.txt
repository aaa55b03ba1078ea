pampero_library(motion LIBS core DEPS highway opencv ALONE kernels.cc)
# A fused multiply-add rounds otherwise, and could turn a near tie between two shifts.
set_source_files_properties(kernels.cc PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
