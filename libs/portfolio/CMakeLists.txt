pampero_library(portfolio LIBS core sun)
