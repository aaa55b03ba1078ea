pampero_library(archive LIBS core proto scores service store DEPS fmt postgres spdlog utf8proc)
pampero_embed(pampero_archive pampero_schema_1 postgres/schema/1.sql)
