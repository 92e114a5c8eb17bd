tutti_python_test(plot NEEDS h5py matplotlib RUN discover
  ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/drivers/plot)
