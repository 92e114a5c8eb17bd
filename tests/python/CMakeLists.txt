# An interpreter cannot load a module that was built with the address sanitizer.
if(NOT TARGET tutti_python OR CMAKE_CXX_FLAGS MATCHES "sanitize")
  return()
endif()
get_target_property(module_python tutti_python PYTHON)
set(TUTTI_PYTHON ${module_python})
set(module PYTHONPATH=${PROJECT_BINARY_DIR}/python)

set(collective test_commands test_arrays test_saddle_point)
tutti_python_test(python.alone NEEDS matplotlib scipy RUN ${collective} ENVIRONMENT ${module})
tutti_python_test(python.np3 NEEDS matplotlib scipy RUN ${collective} RANKS 3 ENVIRONMENT ${module})
set_tests_properties(python.np3 PROPERTIES PROCESSORS 3)
tutti_python_test(python.processes NEEDS mpi4py scipy RUN test_processes ENVIRONMENT ${module})
tutti_python_test(python.dolfinx NEEDS dolfinx scipy RUN test_dolfinx ENVIRONMENT ${module})
