# Warns when the module is configured against an ns-3 version that it was never tested with.

function(netmimo_report_untried_version version)
  set(tried 3.35 3.37 3.48)
  if(NOT version IN_LIST tried)
    list(JOIN tried ", " names)
    message(WARNING "netmimo was never tried with ns-3 version '${version}'; it was with ${names}")
  endif()
endfunction()
