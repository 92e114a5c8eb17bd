tutti_part(app
  SOURCES check.cpp discretisation.cpp evaluate.cpp host.cpp layout.cpp memory.cpp moments.cpp
    narration.cpp outcome.cpp results.cpp solve.cpp statistics.cpp threads.cpp usage.cpp
  PARTS io optimize fem)
