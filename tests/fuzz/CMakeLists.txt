# libFuzzer needs Clang, so the text reader is compiled once more, as one file, with sanitizers.
find_program(CLANG NAMES clang++-16 clang++)
if(CLANG)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/libs/formats/tables/*.cc)
  list(FILTER sources EXCLUDE REGEX "/(file_list|read_table|write_table).cc$")
  foreach(name resample table time)
    list(APPEND sources ${PROJECT_SOURCE_DIR}/libs/core/${name}.cc)
  endforeach()
  list(APPEND sources ${CMAKE_CURRENT_SOURCE_DIR}/table_fuzzer.cc)
  list(TRANSFORM sources REPLACE "(.+)" "#include \"\\1\"\n" OUTPUT_VARIABLE includes)
  list(JOIN includes "" includes)
  file(CONFIGURE OUTPUT whole.cc CONTENT "${includes}")

  set(program ${PROJECT_BINARY_DIR}/fuzz-tables)
  add_custom_command(
    OUTPUT ${program}
    COMMAND ${CLANG} -std=c++2b -gline-tables-only -D_GLIBCXX_ASSERTIONS
            -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
            -I${PROJECT_SOURCE_DIR}/libs -I${PROJECT_SOURCE_DIR} -MD -MF whole.d -o ${program}
            ${CMAKE_CURRENT_BINARY_DIR}/whole.cc
            ${DEP_absl_LDFLAGS} ${DEP_fmt_LDFLAGS} ${DEP_zlib_LDFLAGS}
            ${DEP_expat_LDFLAGS} -lutf8proc -lzip
    DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/whole.cc
    DEPFILE whole.d)
  add_custom_target(fuzz_tables ALL DEPENDS ${program})
endif()
pampero_pytest(fuzz)
