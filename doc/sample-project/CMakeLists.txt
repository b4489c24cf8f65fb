cmake_minimum_required(VERSION 3.18)
project(my-study LANGUAGES CXX)

find_package(netmimo 1.0 REQUIRED)
add_executable(my-study ../../examples/netmimo-hex-minimal.cc) # Put your own script here.
target_link_libraries(my-study PRIVATE netmimo::netmimo)
