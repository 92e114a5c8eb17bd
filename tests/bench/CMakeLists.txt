if(NOT TARGET tutti-bench)
  return()
endif()
get_target_property(peers tutti-bench PEERS)
set(cases ${PROJECT_SOURCE_DIR}/tests/cases)

# bench_test(NAME EXIT-CODE PATTERN argument...) runs the benchmark on a tiny mesh.
function(bench_test name code pattern)
  add_test(NAME bench.${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/expect ${code} ${pattern}
    $<TARGET_FILE:tutti-bench> --set mesh.cells=8 ${ARGN})
  set_tests_properties(bench.${name} PROPERTIES
    ENVIRONMENT "${TUTTI_TEST_ENVIRONMENT}" PROCESSORS 2 TIMEOUT ${TUTTI_TEST_SECONDS})
endfunction()

# The mesh is fine enough for MueLu to coarsen it.
bench_test(muelu 0 "muelu .* yes" ${cases}/mixed.toml --peers muelu --set mesh.cells=16)
if(cholmod IN_LIST peers)
  bench_test(cholmod 0 "cholmod .* yes" ${cases}/boundary.toml --peers cholmod)
  # Large enough for supernodal factors, which call the BLAS.
  bench_test(cholmod_3d 0 "cholmod .* yes" ${cases}/cube.toml --peers cholmod --set mesh.cells=14)
  bench_test(consistent_mass 0 "cholmod .* yes"
    ${cases}/mixed.toml --peers cholmod --set control.mass=consistent)
endif()
if(rol IN_LIST peers)
  bench_test(rol 0 "rol .* yes" bounds cvar --set samples.count=64)
  bench_test(rol_bounded_risk 0 "rol .* yes" ${cases}/cvar.toml --set control.upper=20)
  bench_test(actuators 0 "rol-condensed .* yes" actuators --set samples.count=40)
  # Tutti chooses the smoothing here.
  bench_test(contaminant 0 "rol-condensed .* yes" contaminant --set samples.count=40)
  bench_test(semilinear 0 "rol .* yes" semilinear --set samples.count=40 --set mesh.cells=16)
  bench_test(field_in_flow 0 "rol .* yes" ${cases}/wide/plume.toml)
  bench_test(nonlinear_field 0 "rol .* yes" ${cases}/wide/cubic.toml)
  bench_test(radiation 0 "rol .* yes" ${cases}/wide/wafer.toml)
  set(moving_heater ${CMAKE_CURRENT_SOURCE_DIR}/moving-heater.toml)
  bench_test(random_profile 0 "rol-condensed .* yes" ${moving_heater})
  bench_test(nonlinear_flow 0 "rol .* yes" ${moving_heater} --set pde.nonlinear=state^3)
  bench_test(flow_3d 0 "rol-condensed .* yes"
    ${moving_heater} --set mesh.shape=cube --set "pde.velocity=[2, 1, 'xi1']")
  bench_test(left_out 0 "rol is left out: it takes no sensors" ${cases}/wide/heaters.toml)
  bench_test(wrong_control 1 "rol .* NO"
    ${cases}/cvar.toml --rol-settings ${CMAKE_CURRENT_SOURCE_DIR}/one-step.xml)
endif()
bench_test(wrong_objective 1 "external .* 0.0001 +NO"
  speed-2d --peers external --external "echo {l2}")
bench_test(unknown_suite 2 "Did you mean 'bounds'" bonds)
bench_test(kernels 0 "chebyshev up" speed-2d --kernels)
