pampero_pytest(browser)
