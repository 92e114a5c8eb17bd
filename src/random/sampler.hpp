#pragma once

#include <memory>
#include <string>
#include <vector>

#include "random/options.hpp"
#include "random/sample_table.hpp"

namespace tutti::random {

class Rule;

/// The samples of a problem. Sample j depends only on the options and on j, and only a scenario
/// file takes memory in proportion to their number. Copies are cheap, and nothing communicates.
class Sampler {
 public:
  /// Every field must have its `terms`. `used_names` are the random names that the expressions
  /// use, which match a scenario file's columns in any letter case. One that is neither a variable
  /// nor a column gets no slot. Throws InputError.
  Sampler(std::vector<Variable> variables, const Sampling& sampling,
          const std::vector<std::string>& used_names = {});

  /// The number of samples, which is 1 if nothing is random.
  GlobalIndex size() const;
  Method method() const { return method_; }
  /// The numbers in one sample.
  int width() const;
  /// In order of name. The used columns of a scenario file are spelled as in `used_names`.
  const std::vector<Slot>& slots() const { return slots_; }
  /// What the user should hear about the scenario file.
  const std::vector<std::string>& notices() const { return notices_; }

  /// The samples at these indices, which lie within [0, size()). Thread-safe.
  SampleTable draw(std::span<const GlobalIndex> indices) const;
  SampleTable draw(Interval range) const { return draw(range.list()); }

  /// The same variables under another rule. Samples from a file stay as they are.
  Sampler with(const Sampling& sampling) const;
  /// The samples in `range`, which count from 0 and have a total weight of one.
  Sampler window(Interval range) const;
  /// The index that sample 0 had before any window. Noise and arrays go by that.
  GlobalIndex origin() const { return origin_; }

 private:
  std::vector<Variable> variables_;
  Method method_;
  GlobalIndex origin_ = 0;
  std::vector<Slot> slots_;
  std::vector<std::string> notices_;
  std::shared_ptr<const Rule> rule_;
};

}  // namespace tutti::random
