#pragma once

#include <vector>

// Gauss rules of n points for one variable. Their nodes rise, and their weights sum to 1.
namespace tutti::random {

struct Node {
  double value;
  double weight;
};

/// For the standard normal distribution.
std::vector<Node> hermite_nodes(int n);
/// For the uniform distribution on (0, 1).
std::vector<Node> legendre_nodes(int n);
/// For the standard normal distribution between two bounds, either of which may be infinite.
std::vector<Node> truncated_hermite_nodes(int n, double lower, double upper);

}  // namespace tutti::random
