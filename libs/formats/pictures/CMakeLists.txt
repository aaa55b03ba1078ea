pampero_library(formats_pictures LIBS core imagery DEPS fmt netcdf opencv png)

# Natural Earth's land and borders at 1:50 million, in the public domain, as Debian ships them.
find_path(NATURAL_EARTH ne_50m_land.shp PATHS /usr/share/magics/50m REQUIRED)
pampero_embed(pampero_formats_pictures pampero_land_shp ${NATURAL_EARTH}/ne_50m_land.shp)
pampero_embed(pampero_formats_pictures pampero_borders_shp
              ${NATURAL_EARTH}/ne_50m_admin_0_boundary_lines_land.shp)
