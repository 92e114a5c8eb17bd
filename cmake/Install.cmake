# What `cmake --install` puts in a prefix, and the Debian package that `cpack` makes of it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Libraries from modules or Spack must be found without their environment.
set_target_properties(tutti tutti-paper tutti_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS tutti)
# It need not have been built. tutti-bench is left out, because it reads the source tree's cases.
install(TARGETS tutti-paper OPTIONAL)
install(TARGETS tutti_library EXPORT tutti INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/tutti TYPE INCLUDE)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/tutti)
install(EXPORT tutti NAMESPACE tutti:: FILE tutti-targets.cmake DESTINATION ${config_folder})
configure_file(cmake/tutti-config.cmake.in tutti-config.cmake @ONLY)
write_basic_package_version_file(tutti-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/tutti-config.cmake ${PROJECT_BINARY_DIR}/tutti-config-version.cmake
  DESTINATION ${config_folder})

# These stay side by side, so that the manual's links hold.
install(DIRECTORY docs examples jobscripts DESTINATION share/tutti USE_SOURCE_PERMISSIONS
  PATTERN "*.out" EXCLUDE PATTERN "build" EXCLUDE PATTERN "__pycache__" EXCLUDE)
install(FILES README.md CITATION.cff LICENSE DESTINATION share/tutti OPTIONAL)
install(FILES LICENSE DESTINATION share/doc/tutti RENAME copyright)
# The tutorial finds the examples from the program's folder, in the build tree too.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/tutti)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/examples ${PROJECT_BINARY_DIR}/share/tutti/examples SYMBOLIC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Tutti developers")
set(CPACK_PACKAGE_DESCRIPTION
  "Programs, a C++ library, a Python module and a manual. The solver runs with MPI and OpenMP.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# dpkg-shlibdeps finds the libraries. The rest are for mpirun, the headers and the Python programs.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin libopenmpi-dev
  python3 python3-numpy python3-h5py python3-matplotlib python3-meshio python3-netcdf4)
if(TARGET tutti_python)
  # The module is for one minor release of Python.
  get_target_property(python_version tutti_python PYTHON_VERSION)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python${python_version}")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, gmsh, python3-mpi4py, python3-scipy, trilinos-all-dev")
include(CPack)
