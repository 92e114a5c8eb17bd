#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "expression/batch.hpp"
#include "expression/evaluator.hpp"

namespace tutti::expression {

/// What a name stands for, if it varies over the mesh and has no slot in a sample: given data, or a
/// field without truncation.
class Quantity {
 public:
  virtual ~Quantity() = default;

  virtual bool is_random() const = 0;
  /// Then it has no value at a node, unless the anchor names a cell or a facet too.
  virtual bool jumps_between_cells() const { return false; }

  /// Adds to the batch what its evaluators need. Throws InputError, and does not communicate.
  virtual void supply(Batch& /*batch*/) const {}
  /// For use by one thread. This and `batch` must outlive it.
  virtual std::unique_ptr<Evaluator> evaluator(const Batch& batch) const = 0;
};

/// The names that a problem gives its expressions.
struct Scope {
  std::vector<std::string> others;  ///< The slots of a sample, and data that nothing uses.
  std::map<std::string, std::shared_ptr<const Quantity>> quantities = {};

  /// Null if there is none.
  const Quantity* find(const std::string& name) const {
    const auto found = quantities.find(name);
    return found == quantities.end() ? nullptr : found->second.get();
  }
  std::vector<std::string> names() const {
    std::vector<std::string> all = others;
    for (const auto& entry : quantities) all.push_back(entry.first);
    return all;
  }
};

}  // namespace tutti::expression
