pampero_library(formats_pictures LIBS core imagery DEPS fmt netcdf opencv png)
