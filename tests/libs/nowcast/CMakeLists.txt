pampero_test(nowcast LIBS core imagery nowcast sun)
