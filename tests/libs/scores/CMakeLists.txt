pampero_test(scores LIBS scores DEPS rapidcheck)
