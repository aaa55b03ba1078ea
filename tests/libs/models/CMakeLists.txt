pampero_test(models LIBS core models store)
