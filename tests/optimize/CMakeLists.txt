tutti_test(optimize
  SOURCES derivative_test.cpp direct_problem.cpp
    forecast_test.cpp hard_media_test.cpp optimality_test.cpp risk_test.cpp
    robustness_test.cpp
  LIBRARIES tutti_optimize Eigen3::Eigen
  RANKS 1 4)
target_compile_options(test_optimize PRIVATE ${TUTTI_EIGEN_OPTIONS})
