pampero_library(formats_scans LIBS core imagery DEPS absl deflate fmt hdf5 opencv)
