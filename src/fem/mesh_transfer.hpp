#pragma once

#include <array>
#include <vector>

#include "mesh/local_mesh.hpp"
#include "parallel/communicator.hpp"

namespace tutti::fem {

/// Interpolates from one mesh of a domain to another. They need be neither nested nor spread alike.
class MeshTransfer {
 public:
  /// `space` holds the parts of `from`. Each of its ranks may have any part of `to`. Collective.
  MeshTransfer(const mesh::LocalMesh& from, parallel::Communicator space,
               const mesh::LocalMesh& to);

  /// From values at all local nodes, to values at the owned ones. Collective.
  std::vector<double> operator()(const std::vector<double>& values) const;

 private:
  struct Stencil {
    std::array<Index, 4> nodes{};
    std::array<double, 4> weights{};
  };
  /// Which rank's answer a node takes, and its position among those.
  struct Source {
    int rank = 0;
    Index answer = 0;
  };

  parallel::Communicator space_;
  std::vector<std::vector<Stencil>> stencils_;  ///< For each rank, of the points that it asked for.
  std::vector<Source> sources_;
};

}  // namespace tutti::fem
