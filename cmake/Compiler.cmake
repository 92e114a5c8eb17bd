# The language level, output folders and flags that every target of the project shares.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# The kernels are vectorised by hand, so -O3 would add compile time and nothing else.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# Most of the time of a typical file goes on the standard headers, which a unity build parses once
# for each batch.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)

# Without -Wno-psabi, GCC notes that its releases before 4.6 passed lanes in another way.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-psabi -ffp-contract=fast -fno-math-errno
  -fno-semantic-interposition)
if(CMAKE_UNITY_BUILD)
  # GCC takes the sources in a batch for headers, whose types should have no private parts.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()
if(TUTTI_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()
if(TUTTI_ARCH)
  add_compile_options(-march=${TUTTI_ARCH})
endif()
# GCC would copy lanes in pieces narrower than a register, and the next load would wait for them.
include(CheckCXXCompilerFlag)
foreach(width prefer-vector-width move-max store-max)
  string(MAKE_C_IDENTIFIER TUTTI_HAS_${width} is_known)
  check_cxx_compiler_flag(-m${width}=512 ${is_known})
  if(${is_known})
    add_compile_options(-m${width}=512)
  endif()
endforeach()
# GCC 12 warns about its own AVX-512 intrinsics where Eigen inlines them.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(TUTTI_EIGEN_OPTIONS -Wno-maybe-uninitialized -Wno-uninitialized)
endif()
# Each shared library that is loaded for nothing adds to the start-up time of every rank.
add_link_options(LINKER:--as-needed)
