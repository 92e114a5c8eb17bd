#pragma once

#include <optional>

#include "api/scaling.hpp"
#include "multigrid/levels/hierarchy.hpp"
#include "multigrid/operator.hpp"
#include "tutti/saddle_point.hpp"

namespace tutti::api {

/// A caller's system as the multigrid needs it, and the way between the vectors of the two.
class ImportedSystem {
 public:
  /// Collective. Throws InputError on all ranks.
  ImportedSystem(const parallel::Communicator& ranks, const SaddlePointBlocks& blocks,
                 const multigrid::HierarchyOptions& options);

  const Layout& layout() const { return layout_; }
  const multigrid::Hierarchy& hierarchy() const { return *hierarchy_; }
  multigrid::Operator<double> matrix() const {
    return {&hierarchy_->nodes(), &stiffness_, &coupling_, static_cast<Index>(layout_.samples)};
  }
  multigrid::Vector<double> zero_vector() const;

  /// Throws InputError if `b` asks something of a control that has no equation.
  void check_consistent(const double* b) const;

  enum class Side { unknowns, rows };
  void read(Side side, const double* from, multigrid::Vector<double>& to) const;
  /// A control that has no equation is written as zero.
  void write(Side side, const multigrid::Vector<double>& from, double* to) const;

 private:
  template <class Vector, class Action>
  void for_each_value(Side side, Vector& x, const Action& action) const;

  Layout layout_;
  std::vector<Index> control_nodes_;
  std::vector<Role> roles_;
  Scaling scaling_;
  multigrid::Stiffness<double> stiffness_;
  multigrid::Coupling coupling_;
  std::optional<multigrid::Hierarchy> hierarchy_;
};

}  // namespace tutti::api
