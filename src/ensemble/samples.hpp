#pragma once

#include <span>
#include <vector>

#include "ensemble/lanes.hpp"

namespace tutti::ensemble {

/// One number for each local sample, in blocks. Lanes past the last sample are zero.
class SampleValues {
 public:
  SampleValues() = default;
  SampleValues(Index samples, double value);
  explicit SampleValues(std::span<const double> values);

  Index size() const { return size_; }
  Index blocks() const { return count(blocks_); }

  double& operator[](Index sample) { return blocks_[sample / lane_count][sample % lane_count]; }
  double operator[](Index sample) const {
    return blocks_[sample / lane_count][sample % lane_count];
  }
  Lanes<double>& block(Index block) { return blocks_[block]; }
  const Lanes<double>& block(Index block) const { return blocks_[block]; }

  SampleValues& operator+=(const SampleValues& other) {
    for (Index b = 0; b < blocks(); ++b) blocks_[b] += other.blocks_[b];
    return *this;
  }

  SampleValues& operator-=(const SampleValues& other) {
    for (Index b = 0; b < blocks(); ++b) blocks_[b] -= other.blocks_[b];
    return *this;
  }
  friend SampleValues operator*(SampleValues a, const SampleValues& b) {
    for (Index j = 0; j < a.size(); ++j) a[j] *= b[j];
    return a;
  }
  friend SampleValues operator*(double factor, SampleValues a) {
    for (Index j = 0; j < a.size(); ++j) a[j] *= factor;
    return a;
  }

  std::vector<double> to_vector() const;
  /// The values of the listed samples.
  SampleValues select(std::span<const Index> samples) const;

 private:
  Index size_ = 0;
  std::vector<Lanes<double>> blocks_;
};

}  // namespace tutti::ensemble
