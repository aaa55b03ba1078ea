pampero_dependency(gtest PKG gmock gtest_main)
pampero_dependency(rapidcheck HEADER rapidcheck.h LIBS rapidcheck)
pampero_dependency(benchmark PKG benchmark)

if(DEFINED ENV{PAMPERO_TOOLS})
  set(PAMPERO_TOOLS $ENV{PAMPERO_TOOLS})
else()
  set(PAMPERO_TOOLS $ENV{HOME}/.cache/pampero)
endif()
set(PAMPERO_TEST_ENVIRONMENT
    PAMPERO_SOURCE=${PROJECT_SOURCE_DIR} PAMPERO_BUILD=${PROJECT_BINARY_DIR}
    PAMPERO_TOOLS=${PAMPERO_TOOLS} PYTHONDONTWRITEBYTECODE=1)

# A GoogleTest program, build/tests/NAME, of the .cc files below the current folder.
function(pampero_test name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "LABEL" "")
  add_executable(test_${name})
  pampero_fill(test_${name} ${ARG_UNPARSED_ARGUMENTS})
  target_link_libraries(test_${name} PUBLIC dep::gtest test_support)
  target_compile_options(test_${name} PRIVATE -O0)
  set_target_properties(test_${name} PROPERTIES
                        OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_test(NAME ${name} COMMAND test_${name} --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES
                       ENVIRONMENT "${PAMPERO_TEST_ENVIRONMENT}" LABELS "${ARG_LABEL}")
endfunction()

# One CTest test for each test_*.py in the current folder, under the given label.
function(pampero_pytest label)
  file(GLOB files CONFIGURE_DEPENDS test_*.py)
  foreach(file ${files})
    get_filename_component(stem ${file} NAME_WE)
    string(REPLACE test_ ${label}. name ${stem})
    add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
             COMMAND ${PAMPERO_TOOLS}/venv/bin/python -m pytest -q -rs -p no:cacheprovider ${file})
    set_tests_properties(${name} PROPERTIES
                         ENVIRONMENT "${PAMPERO_TEST_ENVIRONMENT}" LABELS ${label} TIMEOUT 1200)
  endforeach()
endfunction()
