pampero_test(station LIBS learn station sun)
