find_package(Boost 1.71 REQUIRED)

tutti_part(random
  SOURCES centres.cpp copula.cpp gauss.cpp gauss_nodes.cpp inputs.cpp karhunen_loeve.cpp lattice.cpp
    modes.cpp nystrom.cpp options.cpp orbits.cpp plausibility.cpp sampler.cpp scale_mixture.cpp
    scenarios.cpp stretched_domain.cpp
  ALONE convolution.cpp covariance.cpp eigenpairs.cpp marginal.cpp mode_sums.cpp monte_carlo.cpp
  PARTS parallel text mesh ensemble
  LIBRARIES Boost::headers Eigen3::Eigen)
# Eigen's own threads wait by spinning, which stalls a host that ranks share.
target_compile_definitions(tutti_random PRIVATE EIGEN_DONT_PARALLELIZE)

set_source_files_properties(eigenpairs.cpp PROPERTIES COMPILE_OPTIONS "${TUTTI_EIGEN_OPTIONS}")
