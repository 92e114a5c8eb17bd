# Finds Trilinos, and gives the targets tutti_use_PACKAGE and the flag TUTTI_MUELU_STANDARD.
# docs/clusters.md says which of the supported releases have been run.
set(oldest_trilinos 13.2)
set(newest_trilinos 17)

# Asked for a version, Trilinos would refuse any later major one.
find_package(Trilinos REQUIRED COMPONENTS MueLu Tpetra Belos)
string(REGEX MATCH "^[0-9]+" trilinos_major "${Trilinos_VERSION}")
set(supported
  "Tutti supports Trilinos ${oldest_trilinos} to ${newest_trilinos}, and found ${Trilinos_VERSION}")
if(Trilinos_VERSION VERSION_LESS oldest_trilinos)
  message(FATAL_ERROR "${supported} in ${Trilinos_DIR}. Set Trilinos_ROOT to a later one.")
elseif(trilinos_major GREATER newest_trilinos)
  message(WARNING "${supported}, which may not work.")
else()
  message(STATUS "${supported}")
endif()

# From release 14, PACKAGE_LIBRARIES is a target that brings its own folders.
foreach(package Tpetra Belos MueLu)
  add_library(tutti_use_${package} INTERFACE IMPORTED GLOBAL)
  target_include_directories(tutti_use_${package} SYSTEM INTERFACE
    ${Trilinos_INCLUDE_DIRS} ${Trilinos_TPL_INCLUDE_DIRS})
  target_link_libraries(tutti_use_${package} INTERFACE ${${package}_LIBRARIES})
endforeach()

# MueLu's older headers do not compile as C++20, and a Kokkos that was built so needs it.
if(trilinos_major LESS 17 AND NOT Kokkos_CXX_STANDARD GREATER 17)
  set(TUTTI_MUELU_STANDARD -std=c++17)
else()
  set(TUTTI_MUELU_STANDARD -std=c++20)
endif()
