# The solver needs no Python, so all that does is left out, or not run, where it lacks a module.

# find_python_with(RESULT MODULE...)
# The first Python that has the modules, or nothing. A distribution's modules belong to
# /usr/bin/python3, which need not be first on the path.
function(find_python_with result)
  list(JOIN ARGN " " modules)
  set(probe "import importlib.util as u, sys\nassert all(map(u.find_spec, '${modules}'.split()))")
  set(${result} "" PARENT_SCOPE)
  foreach(python ${TUTTI_PYTHON} python3 /usr/bin/python3)
    execute_process(COMMAND ${python} -c "${probe}\nprint(sys.executable, end='')"
      RESULT_VARIABLE missing OUTPUT_VARIABLE program ERROR_QUIET)
    if(NOT missing)
      set(${result} ${program} PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()

# python_package(SOURCE-FOLDER BUILD-FOLDER INSTALL-FOLDER)
# Copies a package into a folder of the build tree, and into one of an installation.
function(python_package source build installation)
  cmake_path(GET source FILENAME package)
  file(GLOB files CONFIGURE_DEPENDS ${source}/*.py ${source}/*.pyi ${source}/py.typed)
  foreach(file IN LISTS files)
    cmake_path(GET file FILENAME name)
    configure_file(${file} ${PROJECT_BINARY_DIR}/${build}/${package}/${name} COPYONLY)
  endforeach()
  install(FILES ${files} DESTINATION ${installation}/${package})
endfunction()
