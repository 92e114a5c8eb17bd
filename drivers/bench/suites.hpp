#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tutti::bench {

struct Case {
  std::string name;
  std::filesystem::path file;
  std::vector<std::string> overrides = {};
  std::filesystem::path geometry = {};  ///< A file from which gmsh is to make the mesh.
  int dimension = 2;                    ///< Of that mesh.
};

struct Suite {
  std::string name;
  std::string description;
  std::vector<std::string> peers;  ///< Those that run unless others are asked for.
  std::vector<Case> cases;
};

/// The suite of this name, or else one that holds this problem file. Throws InputError.
Suite find_suite(const std::string& target);

std::string describe_suites();

/// The case with its mesh made, in `folder`, and with more overrides.
Case prepare(Case work, const std::vector<std::string>& overrides,
             const std::filesystem::path& folder);

}  // namespace tutti::bench
