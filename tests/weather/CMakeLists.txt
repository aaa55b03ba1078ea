pampero_pytest(weather)
