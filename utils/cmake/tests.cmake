# The tests of the build against an installed ns-3.

set(suites ${netmimo_test_sources})
set(test_support ${netmimo_test_sources})
list(FILTER suites INCLUDE REGEX "-test-suite\\.cc$")
list(FILTER test_support EXCLUDE REGEX "-test-suite\\.cc$")
add_library(netmimo-test-support STATIC ${test_support})
add_executable(netmimo-test-runner ${suites} test/standalone/netmimo-test-runner.cc)
add_executable(netmimo-random-study test/standalone/netmimo-random-study-main.cc)
target_link_libraries(netmimo-test-support PUBLIC netmimo)
target_link_libraries(netmimo-test-runner PRIVATE netmimo-test-support)
target_link_libraries(netmimo-random-study PRIVATE netmimo-test-support)
target_compile_definitions(netmimo-test-support PUBLIC NS_TEST_SOURCEDIR="${CMAKE_SOURCE_DIR}/test")
target_include_directories(netmimo-test-support SYSTEM PUBLIC ${NETMIMO_BOOST_INCLUDE_DIR})
# Optimising the checks would take longer than running them.
target_compile_options(netmimo-test-support PUBLIC -Og)
set_target_properties(netmimo-test-support netmimo-test-runner
                      PROPERTIES ${netmimo_unity} UNITY_BUILD_BATCH_SIZE 16)
add_executable(netmimo-allocation-check test/standalone/netmimo-allocation-check.cc)
target_link_libraries(netmimo-allocation-check PRIVATE netmimo)
foreach(benchmark netmimo-link-benchmark netmimo-plan-benchmark)
  add_executable(${benchmark} test/standalone/${benchmark}.cc)
  target_link_libraries(${benchmark} PRIVATE netmimo)
endforeach()
# utils/fuzz links this with libFuzzer. Compiling it here keeps it in step with the parsers.
add_library(netmimo-fuzz OBJECT test/standalone/netmimo-fuzz.cc)
target_link_libraries(netmimo-fuzz PRIVATE netmimo)

enable_testing()
foreach(source ${netmimo_test_sources})
  if(source MATCHES "([^/]*)-test-suite\\.cc")
    set(suite ${CMAKE_MATCH_1})
    add_test(NAME ${suite} COMMAND netmimo-test-runner --suite=${suite} --verbose)
    # The runner's exit status is 0 even if it ran nothing, and a pattern makes CTest ignore it.
    set_tests_properties(${suite} PROPERTIES PASS_REGULAR_EXPRESSION "PASS ${suite} "
                         FAIL_REGULAR_EXPRESSION "FAIL;Sanitizer;runtime error" LABELS suite)
  endif()
endforeach()
# Scripts that were written for a release must go on working, unchanged.
file(GLOB released CONFIGURE_DEPENDS test/released/*/*.cc)
foreach(source ${released})
  string(REGEX REPLACE "^.*/([^/]*)/netmimo-(.*)\\.cc$" "netmimo-released-\\1-\\2" name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE netmimo)
  target_compile_options(${name} PRIVATE -Og)
  add_test(NAME ${name} COMMAND ${name})
endforeach()
add_test(NAME netmimo-allocation COMMAND netmimo-allocation-check)
set_tests_properties(netmimo-allocation PROPERTIES SKIP_RETURN_CODE 77)
foreach(name programs results flags maps campaign build project stopwatch)
  add_test(NAME netmimo-${name}
           COMMAND python3 -B ${CMAKE_SOURCE_DIR}/test/standalone/test_${name}.py)
  # These are the longest, so they start first.
  set_tests_properties(netmimo-${name} PROPERTIES COST 1000
                       ENVIRONMENT "NETMIMO_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
endforeach()
