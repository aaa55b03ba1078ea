pampero_library(formats LIBS core imagery proto
                DEPS absl curl deflate eccodes fmt hdf5 highway json netcdf opencv png pugixml spdlog
                     zlib zstd)
