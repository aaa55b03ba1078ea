pampero_test(portfolio_service LIBS harness SERVICES portfolio)
