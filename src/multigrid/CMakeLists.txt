tutti_part(multigrid
  SOURCES algebraic_level.cpp coupling_strength.cpp cycle.cpp galerkin.cpp hierarchy.cpp
    interpolation.cpp refinement.cpp sample_dealer.cpp solver.cpp spectral_bound.cpp
    tile_schedule.cpp transfer.cpp
  ALONE algebraic_coarsening.cpp coarse_solver.cpp collective_smoother.cpp dense.cpp gmres.cpp
    local_product.cpp operator.cpp tiled_smoother.cpp vector.cpp
  PARTS ensemble
  LIBRARIES Eigen3::Eigen tutti_use_Belos tutti_use_MueLu)

# Neither file does arithmetic of its own.
set_source_files_properties(algebraic_coarsening.cpp PROPERTIES
  COMPILE_OPTIONS "${TUTTI_MUELU_STANDARD};-O1")
set_source_files_properties(gmres.cpp PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(coarse_solver.cpp dense.cpp PROPERTIES
  COMPILE_OPTIONS "${TUTTI_EIGEN_OPTIONS}")
