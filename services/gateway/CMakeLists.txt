pampero_service(gateway LIBS bus config core formats live proto rpc runtime store
                DEPS absl fmt grpc httplib opencv spdlog)

file(GLOB page_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/web web/page/*)
foreach(file ${page_files})
  string(MAKE_C_IDENTIFIER pampero_${file} symbol)
  pampero_embed(service_gateway ${symbol} web/${file})
endforeach()
