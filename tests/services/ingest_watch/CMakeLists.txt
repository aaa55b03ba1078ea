pampero_test(ingest_watch LIBS bus history service store SERVICES ingest)
