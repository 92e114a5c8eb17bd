# under-slurm needs root and sixteen-ranks takes long, so they are run by hand (docs/clusters.md).
tutti_python_test(jobscripts NEEDS h5py matplotlib RUN discover
  ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/jobscripts
    TUTTI_PROGRAM=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/tutti)
set_tests_properties(jobscripts PROPERTIES PROCESSORS 2)
