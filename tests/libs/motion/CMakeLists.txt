pampero_test(motion LIBS core motion)
