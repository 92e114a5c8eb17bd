# The solver does not need Python, so without these modules the tests are listed as not run.
foreach(python /usr/bin/python3 python3)
  execute_process(COMMAND ${python} -c "import h5py, numpy"
    RESULT_VARIABLE missing OUTPUT_QUIET ERROR_QUIET)
  set(wide_python ${python})
  if(NOT missing)
    break()
  endif()
endforeach()

set(wide_environment ${TUTTI_TEST_ENVIRONMENT}
  TUTTI_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} MPIEXEC=${MPIEXEC_EXECUTABLE})
foreach(topic accuracy cycles errors limits mixtures names orders points resume risks sweep)
  add_test(NAME wide.${topic} COMMAND ${wide_python} -B -m unittest test_${topic}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(wide.${topic} PROPERTIES ENVIRONMENT "${wide_environment}" TIMEOUT 900)
  if(missing)
    set_tests_properties(wide.${topic} PROPERTIES DISABLED ON)
  endif()
endforeach()
