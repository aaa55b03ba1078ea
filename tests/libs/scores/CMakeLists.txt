pampero_test(scores LIBS core scores DEPS rapidcheck)
