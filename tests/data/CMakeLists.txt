tutti_test(data_files SOURCES arrays_test.cpp points_test.cpp
  LIBRARIES tutti_data HDF5::HDF5 RANKS 1)
tutti_test(untruncated SOURCES untruncated_test.cpp LIBRARIES tutti_data RANKS 1 3)
