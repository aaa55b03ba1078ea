# pampero_proto holds the messages. pampero_rpc holds the files named *_service.proto, so that
# only code that speaks gRPC waits for, and parses, what they generate.

find_program(PROTOC protoc REQUIRED)
find_program(GRPC_PLUGIN grpc_cpp_plugin REQUIRED)
file(GLOB schemas CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} pampero/v1/*.proto)

foreach(schema ${schemas})
  string(REPLACE .proto "" stem ${CMAKE_CURRENT_BINARY_DIR}/${schema})
  set(outputs ${stem}.pb.cc ${stem}.pb.h)
  if(schema MATCHES _service.proto$)
    list(APPEND outputs ${stem}.grpc.pb.cc ${stem}.grpc.pb.h)
    set(grpc --grpc_out=${CMAKE_CURRENT_BINARY_DIR} --plugin=protoc-gen-grpc=${GRPC_PLUGIN})
    list(APPEND rpc_sources ${outputs})
  else()
    set(grpc)
    list(APPEND proto_sources ${outputs})
  endif()
  add_custom_command(OUTPUT ${outputs} DEPENDS ${schema}
                     WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
                     COMMAND ${PROTOC} -I. --cpp_out=${CMAKE_CURRENT_BINARY_DIR} ${grpc} ${schema})
endforeach()

add_library(pampero_proto STATIC ${proto_sources})
target_include_directories(pampero_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(pampero_proto PUBLIC dep::protobuf)
target_compile_options(pampero_proto PRIVATE -w)

if(rpc_sources)
  add_library(pampero_rpc STATIC ${rpc_sources})
  target_link_libraries(pampero_rpc PUBLIC pampero_proto dep::grpc)
  target_compile_options(pampero_rpc PRIVATE -w -O1)
endif()
