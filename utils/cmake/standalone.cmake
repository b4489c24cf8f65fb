# The build against an installed ns-3.

option(NETMIMO_WERROR "Treat compiler warnings as errors" OFF)
option(NETMIMO_UNITY "Compile each folder as one file, which reads the headers only once" ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_UNITY_BUILD ${NETMIMO_UNITY})
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)

find_package(ns3 QUIET)
if(NOT ns3_FOUND)
  message(FATAL_ERROR "ns-3 was not found. Install it, or give its prefix in CMAKE_PREFIX_PATH.")
endif()
if(NOT netmimo_numerics_found)
  message(FATAL_ERROR "Eigen 3.4 or the Boost headers were not found. Install both.")
endif()
netmimo_report_untried_version("${ns3_VERSION}")

# ns-3.37's headers fail under C++20, and later ones need it.
if(ns3_VERSION MATCHES "^3\\.(3[0-9]|40)")
  set(CMAKE_CXX_STANDARD 17)
elseif(ns3_VERSION MATCHES "^3\\.4[1-5]")
  set(CMAKE_CXX_STANDARD 20)
else()
  set(CMAKE_CXX_STANDARD 23)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${NETMIMO_WERROR}>:-Werror>)

# Export the headers flat, as ns3/NAME.h, the way an ns-3 tree does.
set(header_dir ${CMAKE_BINARY_DIR}/include)
set(module_header "")
foreach(header ${netmimo_headers} ${netmimo_eigen_headers})
  get_filename_component(name ${header} NAME)
  file(GENERATE OUTPUT ${header_dir}/ns3/${name}
       CONTENT "#include \"${CMAKE_SOURCE_DIR}/${header}\"\n")
  if(header IN_LIST netmimo_headers)
    string(APPEND module_header "#include \"ns3/${name}\"\n")
  endif()
endforeach()
file(GENERATE OUTPUT ${header_dir}/ns3/netmimo-module.h CONTENT "${module_header}")

add_library(netmimo SHARED ${netmimo_sources})
target_include_directories(netmimo PUBLIC ${header_dir})
target_include_directories(netmimo SYSTEM PUBLIC ${netmimo_numerics_includes})
# Debian's libraries were built with logging, and the sizes of classes depend on it.
target_compile_definitions(netmimo PUBLIC NS3_LOG_ENABLE)
foreach(module core network mobility propagation internet applications flow-monitor lte spectrum
               traffic-control config-store antenna buildings point-to-point)
  target_link_libraries(netmimo PUBLIC ns3::lib${module})
endforeach()
netmimo_tune_numerics(netmimo)
set_target_properties(netmimo PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source ${netmimo_sources})
  if(NOT source MATCHES "kernels" AND source MATCHES "([a-z]+)/[^/]*$")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${CMAKE_MATCH_1})
  endif()
endforeach()

add_subdirectory(examples)

add_executable(netmimo-test-runner ${netmimo_test_sources} test/standalone/netmimo-test-runner.cc)
target_link_libraries(netmimo-test-runner PRIVATE netmimo)
target_compile_definitions(netmimo-test-runner PRIVATE NS_TEST_SOURCEDIR="${CMAKE_SOURCE_DIR}/test")
add_executable(netmimo-allocation-check test/standalone/netmimo-allocation-check.cc)
target_link_libraries(netmimo-allocation-check PRIVATE netmimo)

enable_testing()
foreach(source ${netmimo_test_sources})
  if(source MATCHES "test/(.*)-test-suite\\.cc")
    add_test(NAME ${CMAKE_MATCH_1} COMMAND netmimo-test-runner --suite=${CMAKE_MATCH_1} --verbose)
    # The runner's exit status is 0 even if it ran nothing.
    set_tests_properties(${CMAKE_MATCH_1} PROPERTIES PASS_REGULAR_EXPRESSION "PASS ${CMAKE_MATCH_1} "
                                                     FAIL_REGULAR_EXPRESSION "FAIL")
  endif()
endforeach()
add_test(NAME netmimo-allocation COMMAND netmimo-allocation-check)
set_tests_properties(netmimo-allocation PROPERTIES SKIP_RETURN_CODE 77)
add_test(NAME netmimo-programs COMMAND python3 -B ${CMAKE_SOURCE_DIR}/test/standalone/test_programs.py)
add_test(NAME netmimo-campaign COMMAND python3 -B ${CMAKE_SOURCE_DIR}/test/standalone/test_campaign.py)
set_tests_properties(netmimo-programs netmimo-campaign PROPERTIES
                     ENVIRONMENT "NETMIMO_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
