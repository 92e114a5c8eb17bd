tutti_part(fem
  SOURCES assembler.cpp inner_facets.cpp model.cpp placement.cpp prolongators.cpp reach.cpp
    selection.cpp shared_operators.cpp solvability.cpp terms.cpp tile_sums.cpp tiles.cpp
  PARTS expression)
