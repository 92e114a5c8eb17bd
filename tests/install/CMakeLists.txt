add_test(NAME install
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-installation --from-build ${PROJECT_BINARY_DIR})
set(install_environment ${TUTTI_TEST_ENVIRONMENT}
  CMAKE=${CMAKE_COMMAND} CXX=${CMAKE_CXX_COMPILER} MPIEXEC=${MPIEXEC_EXECUTABLE}
  CMAKE_GENERATOR=${CMAKE_GENERATOR} "CXXFLAGS=${CMAKE_CXX_FLAGS}")
get_directory_property(python DIRECTORY ../python DEFINITION module_python)
list(APPEND install_environment PYTHON=${python})
set_tests_properties(install PROPERTIES ENVIRONMENT "${install_environment}" PROCESSORS 2 TIMEOUT 900)

add_test(NAME tutorial COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run-tutorial
  ${PROJECT_SOURCE_DIR}/docs/tutorial.md ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
set_tests_properties(tutorial PROPERTIES
  ENVIRONMENT "${TUTTI_TEST_ENVIRONMENT}" PROCESSORS 2 TIMEOUT 900 SKIP_RETURN_CODE 77)
