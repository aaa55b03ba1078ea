pampero_test(archive LIBS archive service store)
