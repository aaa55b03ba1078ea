pampero_pytest(cli)
