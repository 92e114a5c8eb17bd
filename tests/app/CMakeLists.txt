find_package(nlohmann_json REQUIRED)

tutti_test(app
  SOURCES cases_test.cpp data_test.cpp memory_test.cpp statistics_test.cpp
  LIBRARIES tutti_app nlohmann_json::nlohmann_json
  RANKS 1 2 3 4)

add_executable(fail_on_ranks fail_on_ranks.cpp)
target_link_libraries(fail_on_ranks PRIVATE tutti_process)
set_target_properties(fail_on_ranks PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

# These tests start the program themselves, so they must not run under MPI.
add_executable(test_program
  bad_input_test.cpp commands_test.cpp evaluate_test.cpp examples_test.cpp hard_test.cpp
  launch.cpp plausibility_test.cpp survival_test.cpp)
target_include_directories(test_program PRIVATE ..)
target_link_libraries(test_program PRIVATE tutti_io GTest::gtest_main nlohmann_json::nlohmann_json)
target_compile_options(test_program PRIVATE -O0)
target_compile_definitions(test_program PRIVATE
  TUTTI_SOURCE_DIR="${PROJECT_SOURCE_DIR}" TUTTI_PROGRAM="$<TARGET_FILE:tutti>"
  TUTTI_FAIL_ON_RANKS="$<TARGET_FILE:fail_on_ranks>" TUTTI_MPIEXEC="${MPIEXEC_EXECUTABLE}")
set_target_properties(test_program PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
add_dependencies(test_program tutti fail_on_ranks)
foreach(suite BadInput Commands Evaluate Examples Hard Plausibility Survival)
  add_test(NAME program.${suite} COMMAND test_program --gtest_filter=${suite}.*)
  set_tests_properties(program.${suite} PROPERTIES
    ENVIRONMENT "${TUTTI_TEST_ENVIRONMENT}" PROCESSORS 2 TIMEOUT ${TUTTI_TEST_SECONDS})
endforeach()
