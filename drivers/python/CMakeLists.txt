# The module `tutti`. It lands in build/python, beside the packages that it plots and meshes with.
set(TUTTI_PYTHON_FOLDER lib/python3/dist-packages CACHE STRING "Of the module, within the prefix")

find_python_with(Python_EXECUTABLE h5py numpy)
if(Python_EXECUTABLE)
  find_package(Python 3.9 QUIET COMPONENTS Interpreter Development.Module)
endif()
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG QUIET)
endif()
if(NOT pybind11_FOUND)
  message(STATUS "No Python module: it needs pybind11, and a Python with headers, h5py and NumPy")
  return()
endif()

Python_add_library(tutti_python MODULE WITH_SOABI commands.cpp module.cpp saddle_point.cpp)
target_link_libraries(tutti_python PRIVATE pybind11::headers tutti_api tutti_process)
# The bindings do no work of their own, and pybind11 is slow to optimise.
target_compile_options(tutti_python PRIVATE -O0)
target_compile_definitions(tutti_python PRIVATE TUTTI_VERSION="${PROJECT_VERSION}")
target_link_options(tutti_python PRIVATE LINKER:--exclude-libs=ALL)
set_target_properties(tutti_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python/tutti
  CXX_VISIBILITY_PRESET hidden UNITY_BUILD ON INSTALL_RPATH_USE_LINK_PATH ON
  PYTHON ${Python_EXECUTABLE} PYTHON_VERSION ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
# It need not have been built.
install(TARGETS tutti_python DESTINATION ${TUTTI_PYTHON_FOLDER}/tutti OPTIONAL)
foreach(package python/tutti plot/tutti_plot mesh/tutti_mesh)
  python_package(${PROJECT_SOURCE_DIR}/drivers/${package} python ${TUTTI_PYTHON_FOLDER})
endforeach()
