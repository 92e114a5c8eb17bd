option(TUTTI_BENCH "Build tutti-bench, with the peers whose libraries are found" ON)
if(NOT TUTTI_BENCH)
  return()
endif()

find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse)
find_library(CHOLMOD_LIBRARY cholmod)
find_library(KLU_LIBRARY klu)
find_library(UMFPACK_LIBRARY umfpack)
find_path(ROL_INCLUDE_DIR ROL_TypeB_LinMoreAlgorithm.hpp HINTS ${Trilinos_INCLUDE_DIRS})

# The parent only starts the solvers and waits for them, so it is not optimised.
add_library(tutti_bench_parent OBJECT
  case_runner.cpp child_process.cpp comparison.cpp main.cpp options.cpp report.cpp suites.cpp
  table.cpp)
target_link_libraries(tutti_bench_parent PRIVATE
  tutti_process CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_options(tutti_bench_parent PRIVATE -O0)
target_compile_definitions(tutti_bench_parent PRIVATE TUTTI_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  TUTTI_MPIEXEC="${MPIEXEC_EXECUTABLE}" TUTTI_MPIEXEC_RANKS="${MPIEXEC_NUMPROC_FLAG}")

add_executable(tutti-bench
  child_task.cpp kernels.cpp peers/adjoint_costs.cpp peers/condensed_costs.cpp peers/control_cg.cpp
  peers/eligibility.cpp peers/free_node_system.cpp peers/muelu_cycle.cpp peers/muelu_solvers.cpp
  peers/newton_states.cpp peers/reduced_problem.cpp peers/sample_nonlinearity.cpp peers/sparse.cpp
  peers/submatrix.cpp)
target_link_libraries(tutti-bench PRIVATE tutti_bench_parent tutti_process tutti_use_MueLu)
add_dependencies(tutti-bench tutti)

set(peers muelu)
if(CHOLMOD_INCLUDE_DIR AND CHOLMOD_LIBRARY AND KLU_LIBRARY AND UMFPACK_LIBRARY)
  list(APPEND peers cholmod)
  target_sources(tutti-bench PRIVATE
    peers/cholmod_solvers.cpp peers/klu_solvers.cpp peers/umfpack_solvers.cpp)
  target_include_directories(tutti-bench SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
  target_link_libraries(tutti-bench PRIVATE ${CHOLMOD_LIBRARY} ${KLU_LIBRARY} ${UMFPACK_LIBRARY})
  # ROL is all templates, and needs only Teuchos, which MueLu brings.
  if(ROL_INCLUDE_DIR)
    list(APPEND peers rol rol-condensed)
    target_sources(tutti-bench PRIVATE peers/rol.cpp peers/rol_settings.cpp)
  endif()
endif()
message(STATUS "Peers of tutti-bench: ${peers}")
set_target_properties(tutti-bench PROPERTIES PEERS "${peers}")

target_compile_definitions(tutti-bench PRIVATE
  "TUTTI_HAS_SUITESPARSE=$<IN_LIST:cholmod,$<TARGET_PROPERTY:tutti-bench,PEERS>>"
  "TUTTI_HAS_ROL=$<IN_LIST:rol,$<TARGET_PROPERTY:tutti-bench,PEERS>>")

# The peers' own loops get all that the compiler has. The libraries' arithmetic is compiled already,
# or, for ROL, slight beside the solves.
set_property(SOURCE peers/muelu_solvers.cpp peers/sparse.cpp PROPERTY COMPILE_OPTIONS -O3)
set_property(SOURCE peers/muelu_cycle.cpp PROPERTY COMPILE_OPTIONS ${TUTTI_MUELU_STANDARD} -O1)
set_property(SOURCE peers/rol.cpp PROPERTY COMPILE_OPTIONS -O1)
set_property(SOURCE peers/rol_settings.cpp PROPERTY COMPILE_OPTIONS -O0)
set_property(SOURCE kernels.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
