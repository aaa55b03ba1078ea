pampero_test(formats_tables LIBS config core formats_inputs formats_tables
             DEPS eccodes rapidcheck zip)
