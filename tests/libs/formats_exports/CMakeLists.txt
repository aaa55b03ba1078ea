pampero_test(formats_exports LIBS formats proto)
