# `cmake --install build`, and the Debian package from `cpack` in build/.

include(GNUInstallDirs)
install(TARGETS pampero pampero-simulate)
install(DIRECTORY proto/pampero TYPE INCLUDE)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/pampero
        PATTERN __pycache__ EXCLUDE)
install(FILES helm/pampero/files/alerts.yaml helm/pampero/files/dashboard.json
        DESTINATION ${CMAKE_INSTALL_DATADIR}/pampero/monitoring)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES deploy/debian/pampero.service DESTINATION lib/systemd/system)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The Pampero project")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_PACKAGE_DESCRIPTION
    "Forecasts irradiance, PV power and wind power from satellite scans, weather
models and meters, and verifies every forecast against what happened.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What no linker can see: certificates for S3, time zones, and useradd.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "ca-certificates, passwd, tzdata")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${PROJECT_SOURCE_DIR}/deploy/debian/postinst ${PROJECT_SOURCE_DIR}/deploy/debian/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
