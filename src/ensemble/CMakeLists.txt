tutti_part(ensemble
  SOURCES algebra.cpp buffer.cpp halo.cpp pattern.cpp recycler.cpp samples.cpp sparse_vector.cpp
  PARTS parallel)
