find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)

tutti_part(io
  SOURCES checkpoint.cpp files.cpp hdf5_file.cpp keys.cpp output_folder.cpp problem_file.cpp
    model_values.cpp read_control.cpp read_data.cpp read_equation.cpp read_mesh.cpp
    read_objective.cpp read_random.cpp read_samples.cpp read_solver.cpp
    section.cpp slabs.cpp solution_file.cpp sweep_table.cpp xdmf.cpp
  ALONE document.cpp summary.cpp
  PARTS parallel text mesh random ensemble expression data fem
  LIBRARIES HDF5::HDF5 tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json)
set_source_files_properties(summary.cpp PROPERTIES
  COMPILE_DEFINITIONS TUTTI_VERSION="${PROJECT_VERSION}")
