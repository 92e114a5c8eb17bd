# METIS installs no CMake package.
find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

tutti_part(mesh
  SOURCES build.cpp curve.cpp partition.cpp quadrature.cpp
    shape_domain.cpp lattice_hierarchy.cpp lattice_origins.cpp lattice_part.cpp lattice_partition.cpp
    gmsh.cpp gmsh_extras.cpp gmsh_listing.cpp gmsh_scanner.cpp gmsh_v2.cpp gmsh_v4.cpp polytopes.cpp
    arrange.cpp ids.cpp tags.cpp topology.cpp whole_mesh.cpp
    contact.cpp flaws.cpp periodicity.cpp point_tree.cpp unlisted_pairs.cpp
    file_domain.cpp census.cpp coarse_part.cpp extractor.cpp fine_numbering.cpp
    part_collector.cpp refine.cpp spot.cpp
  PARTS parallel text
  LIBRARIES ${METIS_LIBRARY})
target_include_directories(tutti_mesh SYSTEM PRIVATE ${METIS_INCLUDE_DIR})
