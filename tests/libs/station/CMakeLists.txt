pampero_test(station LIBS core learn station sun)
