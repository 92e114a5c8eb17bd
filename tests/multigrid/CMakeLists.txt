tutti_test(multigrid
  SOURCES lattice_system.cpp adapted_test.cpp cycle_test.cpp solver_test.cpp
  LIBRARIES tutti_multigrid Eigen3::Eigen
  RANKS 1 3 4)
target_compile_options(test_multigrid PRIVATE ${TUTTI_EIGEN_OPTIONS})
