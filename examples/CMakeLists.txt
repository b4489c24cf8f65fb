file(GLOB support CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} support/*.cc)
get_filename_component(plot_script ../utils/plot.py ABSOLUTE)
set_source_files_properties(support/netmimo-output-folder.cc PROPERTIES
                            COMPILE_DEFINITIONS "NETMIMO_PLOT_SCRIPT=\"${plot_script}\"")

set(programs netmimo-bin-rate netmimo-downlink netmimo-downloads netmimo-lte netmimo-plan
             netmimo-textbook)
# Any other file here is a script of its own, so that users can add theirs.
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
list(TRANSFORM scripts REPLACE "\\.cc$" "")
list(REMOVE_ITEM scripts ${programs})

if(COMMAND build_lib_example)
  foreach(name ${programs})
    build_lib_example(NAME ${name} SOURCE_FILES ${name}.cc ${support}
                      LIBRARIES_TO_LINK ${libnetmimo})
  endforeach()
  foreach(name ${scripts})
    build_lib_example(NAME ${name} SOURCE_FILES ${name}.cc LIBRARIES_TO_LINK ${libnetmimo})
  endforeach()
else()
  add_library(netmimo-program-support STATIC ${support})
  set_target_properties(netmimo-program-support PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(netmimo-program-support PUBLIC netmimo)
  foreach(name ${programs} ${scripts})
    add_executable(${name} ${name}.cc)
    set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
    target_link_libraries(${name} PRIVATE
                          $<IF:$<IN_LIST:${name},${programs}>,netmimo-program-support,netmimo>)
  endforeach()
  add_custom_target(netmimo-programs)
  add_dependencies(netmimo-programs ${programs})
endif()
