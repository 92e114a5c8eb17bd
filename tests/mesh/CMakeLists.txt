tutti_test(mesh
  SOURCES shapes.cpp gmsh.cpp files.cpp flaws.cpp periodic.cpp polytopes.cpp
  LIBRARIES tutti_mesh
  RANKS 1 2 3 4)

# These run the programs on meshes that Gmsh and meshio make. The solver needs neither, so without
# them they are listed as not run.
find_program(GMSH_PROGRAM gmsh)
foreach(suite pitfalls convergence formats)
  tutti_python_test(mesh.${suite} NEEDS h5py meshio netCDF4 RUN test_${suite}
    ENVIRONMENT GMSH=${GMSH_PROGRAM})
  set_tests_properties(mesh.${suite} PROPERTIES PROCESSORS 2)
  if(NOT GMSH_PROGRAM)
    set_tests_properties(mesh.${suite} PROPERTIES DISABLED ON)
  endif()
endforeach()
