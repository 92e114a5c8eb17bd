tutti_part(multigrid
  SOURCES cycle.cpp solver.cpp strategy.cpp system.cpp
    levels/adapted_hierarchy.cpp levels/algebraic_level.cpp levels/classical_coarsening.cpp
    levels/contrast.cpp levels/factored_levels.cpp levels/galerkin.cpp levels/hierarchy.cpp
    levels/interpolation.cpp levels/own_weights.cpp levels/transfer.cpp
    smoothers/coupling_strength.cpp smoothers/spectral_bound.cpp smoothers/tile_schedule.cpp
    direct/coarse_solver.cpp direct/control_iteration.cpp direct/factor_plan.cpp
    direct/sample_dealer.cpp direct/sparse_solver.cpp direct/typical_sample.cpp
    krylov/corrector.cpp krylov/magnitudes.cpp
  ALONE operator.cpp vector.cpp levels/algebraic_coarsening.cpp levels/local_product.cpp
    smoothers/collective_smoother.cpp smoothers/tiled_smoother.cpp
    direct/dense.cpp direct/dense_solver.cpp direct/factors.cpp krylov/gmres.cpp
  PARTS ensemble
  LIBRARIES Eigen3::Eigen tutti_use_Belos tutti_use_MueLu ${METIS_LIBRARY})
target_include_directories(tutti_multigrid SYSTEM PRIVATE ${METIS_INCLUDE_DIR})

# Neither file does arithmetic of its own.
set_source_files_properties(levels/algebraic_coarsening.cpp PROPERTIES
  COMPILE_OPTIONS "${TUTTI_MUELU_STANDARD};-O1")
set_source_files_properties(krylov/gmres.cpp PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(direct/dense_solver.cpp direct/dense.cpp PROPERTIES
  COMPILE_OPTIONS "${TUTTI_EIGEN_OPTIONS}")
