find_package(Boost REQUIRED)

tutti_part(optimize
  SOURCES coarse_problem.cpp dual_newton.cpp evaluate.cpp forecast.cpp linear_quadratic.cpp
    memory.cpp nested_risk.cpp paper_elimination.cpp paper_semismooth.cpp quadratic_model.cpp
    risk.cpp risk_line_search.cpp risk_newton.cpp risk_weights.cpp run.cpp scaled_problem.cpp
    solve.cpp tail.cpp
  ALONE root.cpp
  PARTS multigrid fem
  LIBRARIES Boost::headers)
