pampero_test(imagery LIBS imagery)
