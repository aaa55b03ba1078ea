pampero_service(gateway
                LIBS archive bus config core formats_exports formats_pictures formats_tables history
                     image_state imagery live market proto rpc service store
                DEPS absl fmt grpc httplib opencv spdlog)
# For Chart.js, which the page shares with the report.
target_link_libraries(service_gateway PUBLIC pampero_formats_report)

file(GLOB page_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/web web/page/*)
foreach(file ${page_files})
  string(MAKE_C_IDENTIFIER pampero_${file} symbol)
  pampero_embed(service_gateway ${symbol} web/${file})
endforeach()
