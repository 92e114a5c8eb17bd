tutti_part(multigrid
  SOURCES adapted_hierarchy.cpp algebraic_level.cpp cholesky_plan.cpp classical_coarsening.cpp
    coarse_solver.cpp contrast.cpp control_iteration.cpp coupling_strength.cpp cycle.cpp
    galerkin.cpp hierarchy.cpp interpolation.cpp magnitudes.cpp own_weights.cpp refinement.cpp
    sample_dealer.cpp solver.cpp sparse_solver.cpp spectral_bound.cpp strategy.cpp
    tile_schedule.cpp transfer.cpp typical_sample.cpp
  ALONE algebraic_coarsening.cpp cholesky.cpp collective_smoother.cpp dense.cpp dense_solver.cpp
    gmres.cpp local_product.cpp operator.cpp tiled_smoother.cpp vector.cpp
  PARTS ensemble
  LIBRARIES Eigen3::Eigen tutti_use_Belos tutti_use_MueLu ${METIS_LIBRARY})
target_include_directories(tutti_multigrid SYSTEM PRIVATE ${METIS_INCLUDE_DIR})

# Neither file does arithmetic of its own.
set_source_files_properties(algebraic_coarsening.cpp PROPERTIES
  COMPILE_OPTIONS "${TUTTI_MUELU_STANDARD};-O1")
set_source_files_properties(gmres.cpp PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(dense_solver.cpp dense.cpp PROPERTIES
  COMPILE_OPTIONS "${TUTTI_EIGEN_OPTIONS}")
