#pragma once

#include <memory>
#include <string>
#include <vector>

#include "data/declaration.hpp"
#include "expression/scope.hpp"
#include "mesh/build.hpp"
#include "parallel/grid.hpp"
#include "random/inputs.hpp"

namespace tutti::data {

/// What a problem declares, and what its coefficients ask for.
struct Names {
  std::vector<Declaration> declared;
  std::vector<std::string> used;  ///< By expressions.
  bool has_callables = false;     ///< Of the sample, which may ask for any name.
  std::string mesh_label;         ///< Begins the messages about views.
};

/// How expressions spell a view of the mesh file: with _ for what a name cannot hold.
std::string view_name(const mesh::View& view);

/// Whether `make_scope` needs the origins of the local mesh.
bool needs_origins(const Names& names, const mesh::MeshSummary& mesh);

struct MadeScope {
  std::shared_ptr<const expression::Scope> scope;
  std::vector<std::string> notices;  ///< For the user. The same on all ranks.
};

/// Every name of a problem: its random inputs, its data, and those views of its mesh file whose
/// names are still free. `part` must outlive the scope. Collective over `grid.all`, which made
/// `source`. Throws InputError on all ranks.
MadeScope make_scope(const Names& names, const random::Inputs& inputs,
                     const mesh::MeshSource& source, const mesh::LocalMesh& part,
                     const parallel::Grid& grid);

}  // namespace tutti::data
