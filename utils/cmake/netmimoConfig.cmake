# find_package(netmimo) gives the target netmimo::netmimo, which brings ns-3 and Eigen with it.

include(CMakeFindDependencyMacro)
if(NOT TARGET ns3::libcore)
  find_dependency(ns3)
endif()
find_dependency(Eigen3 3.4 NO_MODULE)
include(${CMAKE_CURRENT_LIST_DIR}/netmimoTargets.cmake)
