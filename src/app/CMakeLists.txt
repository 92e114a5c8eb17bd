tutti_part(app
  SOURCES check.cpp discretisation.cpp evaluate.cpp host.cpp layout.cpp memory.cpp moments.cpp
    narration.cpp optimiser.cpp outcome.cpp results.cpp solve.cpp statistics.cpp sweep.cpp
    threads.cpp usage.cpp watch.cpp
    accuracy/accurate_solve.cpp accuracy/combination.cpp accuracy/combine.cpp
    accuracy/estimate.cpp accuracy/gauge.cpp accuracy/grow.cpp accuracy/ladder.cpp
  PARTS io optimize fem)
