# What differs from one machine to the next. Where the real thing cannot be had, a mock stands in.
add_executable(on_network_disk on_network_disk.cpp)
set_target_properties(on_network_disk PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

# Its own smoothed_aggregation takes the place of the one in the static library.
tutti_test(failing_muelu SOURCES failing_muelu_test.cpp LIBRARIES tutti_api RANKS 4)

foreach(subject file_systems launchers slurm spack trilinos)
  tutti_python_test(systems.${subject} NEEDS h5py RUN test_${subject} ENVIRONMENT
    TUTTI_BUILD=${PROJECT_BINARY_DIR} CMAKE=${CMAKE_COMMAND} CMAKE_GENERATOR=${CMAKE_GENERATOR})
endforeach()

add_test(NAME systems.several_hosts
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/several-hosts $<TARGET_FILE:tutti>)
set_tests_properties(systems.several_hosts PROPERTIES PROCESSORS 2 TIMEOUT ${TUTTI_TEST_SECONDS} SKIP_RETURN_CODE 77)
