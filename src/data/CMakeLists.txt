find_path(QHULL_INCLUDE_DIR libqhull_r/libqhull_r.h REQUIRED)
find_library(QHULL_LIBRARY NAMES qhull_r qhullstatic_r REQUIRED)

tutti_part(data
  SOURCES array_file.cpp field_quantity.cpp formats.cpp mesh_array.cpp mesh_interpolation.cpp
    npy_file.cpp npy_header.cpp point_table.cpp scattered.cpp scope.cpp tabulated.cpp
  ALONE delaunay.cpp hdf5_array.cpp
  PARTS expression
  LIBRARIES HDF5::HDF5 ${QHULL_LIBRARY})
target_include_directories(tutti_data SYSTEM PRIVATE ${QHULL_INCLUDE_DIR})
