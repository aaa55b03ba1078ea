pampero_pytest(kubernetes)
# Each starts a cluster of its own, from the one image. They mostly wait, so two may run at once.
set_tests_properties(kubernetes.image PROPERTIES FIXTURES_SETUP image)
set_tests_properties(kubernetes.install kubernetes.changes kubernetes.outage kubernetes.confinement
                     PROPERTIES FIXTURES_REQUIRED image)
