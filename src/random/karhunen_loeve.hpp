#pragma once

#include <memory>
#include <span>
#include <vector>

#include "mesh/build.hpp"
#include "parallel/communicator.hpp"
#include "random/options.hpp"

namespace tutti::random {

class Modes;

/// The leading eigenpairs of a field's covariance on the domain of a mesh. A sample of the field
/// is the sum of the modes, each times its own standard normal factor. Copies are cheap.
class KarhunenLoeve {
 public:
  /// Collective over the ranks that made `source`; the result does not depend on their number.
  /// `field` must pass `check`. If its `length` or `energy` is out of reach, all ranks throw an
  /// InputError that starts with that key.
  KarhunenLoeve(const Field& field, const mesh::MeshSource& source,
                const parallel::Communicator& ranks);

  int terms() const { return count(eigenvalues_); }
  /// The share of the field's variance that the terms keep.
  double energy() const { return energy_; }
  /// Largest first.
  const std::vector<double>& eigenvalues() const { return eigenvalues_; }

  /// Writes sqrt(eigenvalue k) × eigenfunction k at point i of the domain to
  /// `out[i * terms() + k]`. Thread-safe, and fastest with dozens of points at a time.
  void modes(std::span<const mesh::Point> points, std::span<double> out) const;

 private:
  std::vector<double> eigenvalues_;
  double energy_ = 0;
  mesh::Point stretch_{};  ///< Into the coordinates of `modes_`.
  std::shared_ptr<const Modes> modes_;
};

}  // namespace tutti::random
