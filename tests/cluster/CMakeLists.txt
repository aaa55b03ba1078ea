# One test for the whole folder, so that its files share a broker.
add_test(NAME cluster WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
         COMMAND ${PAMPERO_TOOLS}/venv/bin/python -m pytest -q -rs -p no:cacheprovider tests/cluster)
set_tests_properties(cluster PROPERTIES
                     ENVIRONMENT "${PAMPERO_TEST_ENVIRONMENT}" LABELS cluster TIMEOUT 1200)
