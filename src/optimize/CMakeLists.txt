find_package(Boost REQUIRED)

tutti_part(optimize
  SOURCES batch_solver.cpp control_kinds.cpp evaluate.cpp journal.cpp memory.cpp risk.cpp solve.cpp
    problem/actuator_control.cpp problem/costs.cpp problem/equation.cpp problem/excess_cost.cpp
    problem/field_control.cpp problem/field_problem.cpp problem/sampled_problem.cpp problem/sensor_cost.cpp
    problem/states.cpp problem/tracking_cost.cpp actuators/gram.cpp actuators/state_moments.cpp
    field/forecast.cpp field/line_search.cpp field/linear_quadratic.cpp field/newton.cpp
    field/quadratic_model.cpp field/risk_weights.cpp field/semismooth.cpp field/subset.cpp
    field/solver.cpp field/task.cpp field/working_set.cpp
    paper/elimination.cpp paper/semismooth.cpp
  ALONE root.cpp
  PARTS multigrid fem
  LIBRARIES Boost::headers)

# These use Eigen, so they are a unit of their own.
add_library(tutti_actuators OBJECT
  actuators/descent.cpp actuators/interior_point.cpp actuators/limit_barrier.cpp
  actuators/method.cpp actuators/programme.cpp actuators/sampled_objective.cpp
  actuators/shortlist.cpp actuators/survey.cpp)
target_link_libraries(tutti_actuators PRIVATE tutti_multigrid tutti_fem Eigen3::Eigen)
target_compile_options(tutti_actuators PRIVATE ${TUTTI_EIGEN_OPTIONS})
target_sources(tutti_optimize PRIVATE $<TARGET_OBJECTS:tutti_actuators>)
