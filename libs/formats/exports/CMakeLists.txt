pampero_library(formats_exports LIBS core formats_output formats_tables proto scores
                DEPS fmt pugixml)
