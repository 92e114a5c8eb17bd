tutti_test(mesh
  SOURCES shapes.cpp gmsh.cpp files.cpp flaws.cpp periodic.cpp polytopes.cpp
  LIBRARIES tutti_mesh
  RANKS 1 2 3 4)

# These run the programs on meshes that Gmsh and meshio make. The solver needs neither, so without
# them they are listed as not run.
find_program(GMSH_PROGRAM gmsh)
foreach(python python3 /usr/bin/python3)
  execute_process(COMMAND ${python} -c "import h5py, meshio, netCDF4"
    RESULT_VARIABLE missing OUTPUT_QUIET ERROR_QUIET)
  set(mesh_python ${python})
  if(NOT missing)
    break()
  endif()
endforeach()
set(environment ${TUTTI_TEST_ENVIRONMENT} PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}
  TUTTI_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} GMSH=${GMSH_PROGRAM} MPIEXEC=${MPIEXEC_EXECUTABLE})
foreach(suite pitfalls convergence formats)
  add_test(NAME mesh.${suite} COMMAND ${mesh_python} -B -m unittest test_${suite})
  set_tests_properties(mesh.${suite} PROPERTIES
    ENVIRONMENT "${environment}" PROCESSORS 2 TIMEOUT 900)
  if(missing OR NOT GMSH_PROGRAM)
    set_tests_properties(mesh.${suite} PROPERTIES DISABLED ON)
  endif()
endforeach()
