pampero_test(ingest_watch LIBS live SERVICES ingest)
