# One folder is one target, named pampero_FOLDER (libs) or service_FOLDER (services). It is made
# of every .cc file below the folder, and each subfolder is compiled as one unity file, so that
# heavy third-party headers are parsed once. Names in anonymous namespaces must therefore differ
# between the files of one folder.
#
# The functions here also enforce the layering: tools -> services -> libs, no service on another,
# and the science libraries on nothing that does I/O.

set(PAMPERO_SCIENCE core sun imagery motion nowcast pv wind learn quality station scores
                    weather blend portfolio)
set(PAMPERO_SCIENCE_DEPENDENCIES absl eigen fmt highway json opencv xgboost)

function(pampero_add_folders)
  foreach(parent ${ARGN})
    file(GLOB lists CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${parent}/*/CMakeLists.txt)
    foreach(list ${lists})
      get_filename_component(folder ${list} DIRECTORY)
      add_subdirectory(${folder})
    endforeach()
  endforeach()
endfunction()

# Gives `target` the sources below the current folder, and links LIBS (folders of libs/, or
# proto and rpc), SERVICES (folders of services/) and DEPS (see dependencies.cmake).
# Files in ALONE stay out of the unity build.
function(pampero_fill target)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "LIBS;SERVICES;DEPS;ALONE")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
  foreach(source ${sources})
    get_filename_component(group top/${source} DIRECTORY)
    string(MAKE_C_IDENTIFIER ${group} group)
    if(NOT source IN_LIST ARG_ALONE)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/libs ${PROJECT_SOURCE_DIR})
  list(TRANSFORM ARG_LIBS PREPEND pampero_)
  list(TRANSFORM ARG_SERVICES PREPEND service_)
  list(TRANSFORM ARG_DEPS PREPEND dep::)
  target_link_libraries(${target} PUBLIC ${ARG_LIBS} ${ARG_SERVICES} ${ARG_DEPS})
endfunction()

# Fails when a file below the current folder includes a project header outside `allowed`.
function(pampero_check_includes allowed)
  list(JOIN allowed "|" pattern)
  file(GLOB_RECURSE files *.cc *.h)
  foreach(file ${files})
    file(STRINGS ${file} includes REGEX "^#include \"")
    list(FILTER includes EXCLUDE REGEX "\"(${pattern})/")
    if(includes)
      message(FATAL_ERROR "${file}: ${includes} is not among its folder's LIBS")
    endif()
  endforeach()
endfunction()

function(pampero_layer target own_prefix)
  cmake_parse_arguments(PARSE_ARGV 2 ARG "" "" "LIBS;SERVICES;DEPS;ALONE")
  if(ARG_SERVICES)
    message(FATAL_ERROR "${target}: only tools and tests may depend on a service")
  endif()
  add_library(${target} STATIC)
  pampero_fill(${target} ${ARGN})
  list(TRANSFORM ARG_LIBS REPLACE "^(proto|rpc)$" pampero/v1)
  set(allowed ${own_prefix} ${ARG_LIBS})
  list(TRANSFORM allowed REPLACE "^formats_" formats/)
  pampero_check_includes("${allowed}")
endfunction()

function(pampero_library name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "LIBS;SERVICES;DEPS;ALONE")
  pampero_layer(pampero_${name} ${name} ${ARGN})
  if(name IN_LIST PAMPERO_SCIENCE)
    list(REMOVE_ITEM ARG_LIBS ${PAMPERO_SCIENCE})
    list(REMOVE_ITEM ARG_DEPS ${PAMPERO_SCIENCE_DEPENDENCIES})
    if(ARG_LIBS OR ARG_DEPS)
      message(FATAL_ERROR "libs/${name} is science and may not use ${ARG_LIBS} ${ARG_DEPS}")
    endif()
    # Nothing reads the floating-point flags, and keeping them right stops loops being vectorised.
    target_compile_options(pampero_${name} PRIVATE -O3 -fno-trapping-math)
  endif()
endfunction()

function(pampero_service name)
  pampero_layer(service_${name} services/${name} ${ARGN})
endfunction()

# Builds a file into `target` as the NUL-terminated `extern "C" const char SYMBOL[]`.
function(pampero_embed target symbol file)
  get_filename_component(file ${file} ABSOLUTE)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
  file(CONFIGURE OUTPUT ${source} CONTENT [[
__asm__(".pushsection .rodata\n.global ${symbol}\n${symbol}:\n.incbin \"${file}\"\n.byte 0\n.popsection");
]])
  set_source_files_properties(${source} PROPERTIES OBJECT_DEPENDS ${file})
  target_sources(${target} PRIVATE ${source})
endfunction()
