pampero_test(motion LIBS motion)
