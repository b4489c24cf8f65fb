# Finds Eigen and Boost, and sets the flags that the numerical code needs in every build profile.

include(CheckCXXCompilerFlag)

find_package(Eigen3 3.4 QUIET NO_MODULE)
find_path(NETMIMO_BOOST_INCLUDE_DIR boost/math/tools/minima.hpp)
set(netmimo_numerics_found FALSE)
if(TARGET Eigen3::Eigen AND NETMIMO_BOOST_INCLUDE_DIR)
  set(netmimo_numerics_found TRUE)
  get_target_property(netmimo_numerics_includes Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
  list(APPEND netmimo_numerics_includes ${NETMIMO_BOOST_INCLUDE_DIR})
endif()

function(netmimo_tune_numerics target)
  # Unoptimised Eigen is a hundred times slower. The limit keeps the packing buffers of matrix
  # products off the heap.
  set(flags -O2 -ftree-vectorize -fno-math-errno -fno-semantic-interposition
            -DEIGEN_STACK_ALLOCATION_LIMIT=1048576)
  if(COMMAND build_lib)
    # ns-3's precompiled header would not match these flags.
    set(numerical ${netmimo_sources})
    list(FILTER numerical INCLUDE REGEX "^model/(geometry|link|plan|phy|mac)/")
    set_source_files_properties(${numerical} PROPERTIES
                                COMPILE_OPTIONS "${flags}" SKIP_PRECOMPILE_HEADERS ON)
  else()
    target_compile_options(${target} PRIVATE ${flags})
  endif()

  find_package(Threads REQUIRED)
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES Threads::Threads)

  check_cxx_compiler_flag("-mavx2 -mfma" NETMIMO_HAS_AVX2)
  if(NETMIMO_HAS_AVX2)
    set_property(SOURCE model/link/netmimo-kernels-avx2.cc APPEND
                 PROPERTY COMPILE_OPTIONS -mavx2 -mfma -ffp-contract=fast)
  endif()

  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    set_property(TARGET ${target} APPEND_STRING PROPERTY LINK_FLAGS
                 " \"-Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/utils/cmake/hide-eigen.map\"")
  endif()
endfunction()
