find_package(GTest REQUIRED)

add_library(tutti_test_main STATIC support/main.cpp)
target_include_directories(tutti_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(tutti_test_main PUBLIC GTest::gtest MPI::MPI_CXX)
target_compile_definitions(tutti_test_main PUBLIC TUTTI_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Tests stay on this host, and may ask for more ranks and threads than it has cores. The PRTE and
# PMIX variables say that to Open MPI 5, whose shared segments must also fit under a test's ulimit.
set(TUTTI_TEST_ENVIRONMENT
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1
  OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_btl_vader_segment_size=4194304
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
  PMIX_MCA_ptl_base_if_include=lo OMPI_MCA_smsc=^cma
  OMPI_MCA_mpi_yield_when_idle=1 OMP_WAIT_POLICY=passive OMP_NUM_THREADS=2 OPENBLAS_NUM_THREADS=1)

# When a test counts as hung. Debug builds, sanitized ones among them, are many times slower.
set(TUTTI_TEST_SECONDS 900)
if(CMAKE_BUILD_TYPE STREQUAL Debug)
  set(TUTTI_TEST_SECONDS 7200)
endif()

# tutti_test(NAME SOURCES file... LIBRARIES library... RANKS count...)
# One GoogleTest program, run once for each number of ranks. Its sources compile as one unit,
# which parses GoogleTest once.
function(tutti_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES;RANKS")
  add_executable(test_${name} ${arg_SOURCES})
  target_link_libraries(test_${name} PRIVATE tutti_test_main ${arg_LIBRARIES})
  target_compile_options(test_${name} PRIVATE -O1)
  set_target_properties(test_${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  foreach(ranks IN LISTS arg_RANKS)
    add_test(NAME ${name}.np${ranks}
      COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_${name}>)
    set_tests_properties(${name}.np${ranks} PROPERTIES
      ENVIRONMENT "${TUTTI_TEST_ENVIRONMENT}" PROCESSORS ${ranks} TIMEOUT ${TUTTI_TEST_SECONDS})
  endforeach()
endfunction()

# tutti_python_test(NAME NEEDS module... RUN unittest-argument... [ENVIRONMENT A=B...] [RANKS count])
# Runs in the present source folder, and is listed as not run where no Python has the modules.
function(tutti_python_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "RANKS" "NEEDS;RUN;ENVIRONMENT")
  find_python_with(python ${arg_NEEDS})
  if(arg_RANKS)
    set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${arg_RANKS})
  endif()
  add_test(NAME ${name} COMMAND ${launcher} "${python}" -B -m unittest ${arg_RUN}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set(environment ${TUTTI_TEST_ENVIRONMENT} ${arg_ENVIRONMENT} TUTTI_PYTHON=${python}
    TUTTI_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} MPIEXEC=${MPIEXEC_EXECUTABLE})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT ${TUTTI_TEST_SECONDS})
  if(NOT python)
    set_tests_properties(${name} PROPERTIES DISABLED ON)
  endif()
endfunction()

foreach(part IN LISTS TUTTI_PARTS)
  add_subdirectory(${part})
endforeach()
add_subdirectory(plot)
add_subdirectory(python)
add_subdirectory(wide)
add_subdirectory(jobscripts)
add_subdirectory(systems)
add_subdirectory(install)
add_subdirectory(paper)
add_subdirectory(bench)
