pampero_test(portfolio_service LIBS core harness history service SERVICES portfolio)
