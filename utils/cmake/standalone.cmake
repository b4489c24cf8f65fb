# The build against an installed ns-3.

option(NETMIMO_WERROR "Treat compiler warnings as errors" OFF)
set(NETMIMO_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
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
if(NETMIMO_SANITIZE)
  add_compile_options(-fsanitize=${NETMIMO_SANITIZE} -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=${NETMIMO_SANITIZE})
endif()
include(GNUInstallDirs)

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
target_include_directories(netmimo PUBLIC $<BUILD_INTERFACE:${header_dir}>)
target_include_directories(netmimo SYSTEM PRIVATE ${NETMIMO_BOOST_INCLUDE_DIR})
target_link_libraries(netmimo PUBLIC Eigen3::Eigen)
target_compile_features(netmimo PUBLIC cxx_std_${CMAKE_CXX_STANDARD})
# Debian's libraries were built with logging, and the sizes of classes depend on it.
target_compile_definitions(netmimo PUBLIC NS3_LOG_ENABLE)
set(ns3_modules core network mobility propagation internet applications flow-monitor lte spectrum
                traffic-control config-store antenna buildings point-to-point)
foreach(module ${ns3_modules})
  target_link_libraries(netmimo PUBLIC ns3::lib${module})
endforeach()
netmimo_tune_numerics(netmimo netmimo)
set_target_properties(netmimo PROPERTIES VERSION ${PROJECT_VERSION}
                                         SOVERSION ${PROJECT_VERSION_MAJOR})

add_subdirectory(examples)
include(utils/cmake/tests.cmake)
include(utils/cmake/install.cmake)
