cmake_minimum_required(VERSION 3.25)
project(pampero VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Solar and wind power forecasts with their uncertainty")

option(PAMPERO_TESTS "Build the tests and benchmarks" OFF)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(proto)
pampero_add_folders(libs libs/formats)
pampero_add_folders(services)
pampero_add_folders(tools)
if(PAMPERO_TESTS)
  enable_testing()
  include(cmake/tests.cmake)
  pampero_add_folders(tests tests/libs tests/services)
endif()
include(cmake/package.cmake)
