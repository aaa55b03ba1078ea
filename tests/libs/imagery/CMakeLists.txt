pampero_test(imagery LIBS core imagery sun)
