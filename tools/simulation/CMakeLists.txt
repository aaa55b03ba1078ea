# Simulated scenes, for pampero-simulate, the tests and the benchmarks.
add_library(pampero_simulation STATIC)
pampero_fill(pampero_simulation
             LIBS core formats_output formats_pictures formats_scans imagery pv sun
             DEPS deflate fmt hdf5 opencv)
