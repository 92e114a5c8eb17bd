tutti_part(fem
  SOURCES assembler.cpp devices.cpp inner_facets.cpp mesh_transfer.cpp model.cpp
    nonlinear_terms.cpp placement.cpp points.cpp prolongators.cpp reach.cpp selection.cpp
    shared_operators.cpp solvability.cpp terms.cpp tile_sums.cpp tiles.cpp transport.cpp
  PARTS expression)
