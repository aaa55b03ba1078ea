# UNLANDED: services and commands are found by their files until all of them exist.
set(services)
set(registry "")
foreach(name ingest motion imagecast irradiance pv wind portfolio verification gateway)
  file(GLOB found CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/services/${name}/service.h)
  if(found)
    list(APPEND services ${name})
    string(APPEND registry "PAMPERO_SERVICE(${name})\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT services.inc CONTENT "${registry}")
set(registry "")
foreach(name forecast backtest estimate fit verify convert export serve)
  file(GLOB found CONFIGURE_DEPENDS commands/${name}.cc)
  if(found)
    string(APPEND registry "PAMPERO_COMMAND(${name})\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT commands.inc CONTENT "${registry}")
list(APPEND services ingest)

if(TARGET pampero_rpc)
  set(unlanded_rpc rpc)
endif()
add_executable(pampero)
pampero_fill(pampero LIBS config core formats live proto runtime scores store
             ${unlanded_rpc}
             SERVICES ${services} DEPS cli11 fmt httplib prometheus spdlog ALONE main.cc)
# Nothing here is hot, and this halves the time to compile it.
target_compile_options(pampero PRIVATE -O1)
target_include_directories(pampero PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
set_source_files_properties(main.cc PROPERTIES COMPILE_OPTIONS -O0
                            COMPILE_DEFINITIONS PAMPERO_VERSION="${PROJECT_VERSION}")
