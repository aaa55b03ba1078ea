pampero_pytest(deploy)
