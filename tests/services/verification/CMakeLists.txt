pampero_test(verification_service LIBS core harness history service SERVICES verification)
