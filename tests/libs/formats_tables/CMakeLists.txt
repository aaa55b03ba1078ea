pampero_test(formats_tables LIBS config formats DEPS eccodes rapidcheck)
