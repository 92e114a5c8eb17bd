find_package(muparser REQUIRED)

tutti_test(expression SOURCES errors_test.cpp state_test.cpp syntax_test.cpp values_test.cpp
  LIBRARIES tutti_expression muparser::muparser RANKS 1)
