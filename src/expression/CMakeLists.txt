tutti_part(expression
  SOURCES coefficient.cpp derivative.cpp formula.cpp formula_evaluator.cpp function_evaluator.cpp
    functions.cpp habits.cpp parse.cpp state_function.cpp tokens.cpp
  ALONE kernels.cpp
  PARTS ensemble mesh random text)
