pampero_pytest(peers)
