tutti_test(sampling SOURCES dependence.cpp rules.cpp scenarios.cpp LIBRARIES tutti_random RANKS 1)
tutti_test(fields SOURCES fields.cpp LIBRARIES tutti_random RANKS 1 2 3)
