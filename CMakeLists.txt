cmake_minimum_required(VERSION 3.22)
project(tutti VERSION 0.2.0 LANGUAGES C CXX
  DESCRIPTION "Optimal control of PDEs with uncertain inputs, by collective multigrid")

option(TUTTI_TESTS "Build the tests" ON)
option(TUTTI_WARNINGS_AS_ERRORS "Stop at the first compiler warning" OFF)
set(TUTTI_ARCH native CACHE STRING "Instruction set, as -march takes it; empty for the compiler's own")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Compiler)
include(Dependencies)
include(Parts)
include(UsePython)

# Lowest first: a part includes only those before it.
set(TUTTI_PARTS
  parallel text mesh ensemble random expression data multigrid fem optimize io app api)
foreach(part IN LISTS TUTTI_PARTS)
  add_subdirectory(src/${part})
endforeach()
add_subdirectory(drivers)
include(Install)

if(TUTTI_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
