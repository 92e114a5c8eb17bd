#include "data/field_quantity.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "mesh/geometry.hpp"
#include "parallel/node_map.hpp"
#include "random/convolution.hpp"
#include "random/scale_mixture.hpp"
#include "tutti/errors.hpp"

namespace tutti::data {
namespace {

/// Points this many of a scale's lengths apart have a correlation below 0.002.
constexpr double out_of_reach = 2.5;

struct UntruncatedField final : expression::Quantity {
  UntruncatedField(const random::Field& given, std::uint64_t own_key, std::vector<int> mesh_axes,
                   const mesh::LocalMesh& local_mesh, const parallel::Grid& grid)
      : law(given), key(own_key), axes(std::move(mesh_axes)), mesh(local_mesh) {
    spacings.assign(mesh.node_ids.size(), std::numeric_limits<double>::infinity());
    for (Index c = 0; c < mesh.cells.size(); ++c) {
      const auto corners = mesh.cells.places(c);
      for (int a = 0; a < count(corners); ++a) {
        for (int b = 0; b < a; ++b) {
          const double edge = mesh::norm(
              in_lengths(mesh::difference(mesh.points[corners[a]], mesh.points[corners[b]])));
          for (const Index node : {mesh.cells[c][a], mesh.cells[c][b]}) {
            spacings[node] = std::min(spacings[node], edge);
          }
        }
      }
    }
    const auto ghosts = mesh.node_ids.begin() + mesh.owned_nodes;
    parallel::NodeMap(grid, {mesh.node_ids.begin(), ghosts}, {ghosts, mesh.node_ids.end()})
        .update_ghosts(spacings);
  }

  bool is_random() const override { return true; }
  std::unique_ptr<expression::Evaluator> evaluator(const expression::Batch& batch) const override;

  /// In correlation lengths, with the axes of the mesh first.
  mesh::Point in_lengths(const mesh::Point& point) const {
    mesh::Point scaled{};
    for (Index k = 0; k < count(axes); ++k) scaled[k] = point[axes[k]] / law.length[axes[k]];
    return scaled;
  }

  random::Field law;
  std::uint64_t key;
  std::vector<int> axes;
  const mesh::LocalMesh& mesh;
  std::vector<double> spacings;  ///< The shortest edge at each node, in correlation lengths.
};

class FieldEvaluator final : public expression::Evaluator {
 public:
  FieldEvaluator(const UntruncatedField& field, const expression::Batch& batch)
      : field_(field), batch_(batch), scales_(random::scale_mixture(field.law.covariance)) {
    for (Index k = 0; k < count(scales_); ++k) {
      convolutions_.emplace_back(scales_[k].length, count(field.axes), random::stream_key(0, k));
    }
  }

  void move_to(const expression::Sites& sites) override {
    std::vector<mesh::Point> points;
    std::vector<std::vector<Index>> resolving(scales_.size());
    nuggets_.assign(sites.size(), {});
    for (Index s = 0; s < sites.size(); ++s) {
      points.push_back(field_.in_lengths(sites.points[s]));
      double spacing = std::numeric_limits<double>::infinity();
      for (const Index node : nodes_of(sites.anchors[s])) {
        spacing = std::min(spacing, field_.spacings[node]);
        nuggets_[s].place += random::stream_key(1, field_.mesh.node_ids[node]);
      }
      double unresolved = 0;
      for (Index k = 0; k < count(scales_); ++k) {
        if (out_of_reach * scales_[k].length > spacing) {
          resolving[k].push_back(s);
        } else {
          unresolved += scales_[k].share;
        }
      }
      nuggets_[s].amplitude = static_cast<float>(std::sqrt(unresolved));
    }
    for (Index k = 0; k < count(scales_); ++k) convolutions_[k].move_to(points, resolving[k]);
  }

  void evaluate(Index block, std::span<ensemble::Lanes<double>> values) override {
    std::array<GlobalIndex, ensemble::lane_count> samples{};
    for (Index lane = 0; lane < count(samples); ++lane) {
      samples[lane] = batch_.index(block, lane);
    }
    const random::WhiteNoise noise(field_.key, samples);
    sums_.clear();
    for (const Nugget& nugget : nuggets_) sums_.push_back(nugget.amplitude * noise(nugget.place));
    for (Index k = 0; k < count(scales_); ++k) {
      convolutions_[k].add(noise, static_cast<float>(std::sqrt(scales_[k].share)), sums_, scratch_);
    }
    const double deviation = std::sqrt(field_.law.variance);
    for (Index s = 0; s < count(values); ++s) {
      values[s] = deviation * ensemble::convert<double>(sums_[s]);
    }
  }

  void evaluate(std::span<double> /*values*/) override { throw Error("the field is random"); }

 private:
  /// The part of the field that a site shares with no other.
  struct Nugget {
    std::uint64_t place = 0;
    float amplitude = 0;
  };

  std::span<const Index> nodes_of(const Anchor& anchor) const {
    if (anchor.node != Anchor::none) return {&anchor.node, 1};
    const mesh::LocalMesh& mesh = field_.mesh;
    return anchor.cell != Anchor::none ? mesh.cells[anchor.cell] : mesh.facets[anchor.facet];
  }

  const UntruncatedField& field_;
  const expression::Batch& batch_;
  std::vector<random::Scale> scales_;
  std::vector<random::Convolution> convolutions_;
  std::vector<Nugget> nuggets_;
  std::vector<ensemble::Lanes<float>> sums_;
  std::vector<ensemble::Lanes<float>> scratch_;
};

std::unique_ptr<expression::Evaluator> UntruncatedField::evaluator(
    const expression::Batch& batch) const {
  return std::make_unique<FieldEvaluator>(*this, batch);
}

}  // namespace

QuantityPointer untruncated_field(const random::Field& field, std::uint64_t key,
                                  std::vector<int> axes, const mesh::LocalMesh& mesh,
                                  const parallel::Grid& grid) {
  return std::make_shared<UntruncatedField>(field, key, std::move(axes), mesh, grid);
}

}  // namespace tutti::data
