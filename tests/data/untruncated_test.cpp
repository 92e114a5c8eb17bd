#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numbers>

#include "data/field_quantity.hpp"
#include "mesh/geometry.hpp"
#include "random/scale_mixture.hpp"

namespace tutti::data {
namespace {

using random::Covariance;

double correlation_at(Covariance covariance, double r) {
  const double s3 = std::sqrt(3) * r;
  const double s5 = std::sqrt(5) * r;
  return std::map<Covariance, double>{
      {Covariance::gaussian, std::exp(-r * r)},
      {Covariance::exponential, std::exp(-r)},
      {Covariance::matern32, (1 + s3) * std::exp(-s3)},
      {Covariance::matern52, (1 + s5 + s5 * s5 / 3) * std::exp(-s5)}}
      .at(covariance);
}

constexpr std::array covariances{Covariance::gaussian, Covariance::exponential,
                                 Covariance::matern32, Covariance::matern52};

/// A field on a shape, as this rank sees it.
struct Sampled {
  Sampled(const random::Field& law, mesh::Shape shape, int cells, MPI_Comm ranks = MPI_COMM_SELF,
          std::uint64_t key = 1)
      : grid(parallel::Communicator(ranks), 1),
        source({.shape = shape, .cells = cells, .file = {}}, grid.all),
        part(source.distribute(grid.space)),
        field(untruncated_field(law, key, random::varying_axes(source.summary()), part, grid)) {}

  /// For each sample, the values at all local nodes, ghosts too, by their ids.
  std::vector<std::vector<double>> draw(Interval samples) const {
    const expression::Batch batch{
        samples.list(), {0, {}, std::vector<double>(samples.size())}, {}, {}};
    std::vector<Anchor> anchors;
    for (Index node = 0; node < count(part.points); ++node) anchors.push_back({node});
    const auto evaluator = field->evaluator(batch);
    evaluator->move_to({part.points, anchors});
    std::vector<ensemble::Lanes<double>> block(anchors.size());
    std::vector<std::vector<double>> values(samples.size(), std::vector<double>(part.total_nodes));
    for (Index j = 0; j < batch.size(); ++j) {
      const Index lane = j % ensemble::lane_count;
      if (lane == 0) evaluator->evaluate(j / ensemble::lane_count, block);
      for (Index node = 0; node < count(block); ++node)
        values[j][part.node_ids[node]] = block[node][lane];
    }
    return values;
  }

  parallel::Grid grid;
  mesh::MeshSource source;
  mesh::LocalMesh part;
  QuantityPointer field;
};

/// Expects the mean of independent values to lie within four standard errors, and a bias, of
/// `mean`.
void expect_mean(const std::vector<double>& values, double mean, double bias, double most_error) {
  double sum = 0;
  double squares = 0;
  for (const double value : values) sum += value / count(values);
  for (const double value : values) squares += (value - sum) * (value - sum) / count(values);
  const double error = std::sqrt(squares / (count(values) - 1));
  EXPECT_NEAR(sum, mean, 4 * error + bias);
  EXPECT_LT(error, most_error);
}

/// For each sample, the mean of `f` over the pairs of nodes that lie `lag` cells apart. Ids run
/// along x, then y, then z.
template <class Function>
std::vector<double> pair_means(const std::vector<std::vector<double>>& samples, int side,
                               std::array<int, 3> lag, const Function& f) {
  std::vector<double> means;
  for (const std::vector<double>& values : samples) {
    double sum = 0;
    int pairs = 0;
    for (int id = 0; id < count(values); ++id) {
      const int other = id + lag[0] + side * (lag[1] + side * lag[2]);
      if (id % side + lag[0] >= side || id / side % side + lag[1] >= side || other >= count(values))
        continue;
      sum += f(values[id], values[other]);
      ++pairs;
    }
    means.push_back(sum / pairs);
  }
  return means;
}

void expect_covariance(const random::Field& law, mesh::Shape shape, int cells, int samples,
                       const std::vector<std::array<int, 3>>& lags, double most_error) {
  // The ranks try different samples.
  const GlobalIndex first = GlobalIndex{parallel::Communicator(MPI_COMM_WORLD).rank()} << 33;
  const auto values = Sampled(law, shape, cells).draw({first, first + samples});
  for (const auto& lag : lags) {
    SCOPED_TRACE(testing::PrintToString(lag));
    const double r =
        mesh::norm({lag[0] / law.length[0], lag[1] / law.length[1], lag[2] / law.length[2]}) /
        cells;
    const auto product = [&](double a, double b) { return a * b / law.variance; };
    expect_mean(pair_means(values, cells + 1, lag, product), correlation_at(law.covariance, r),
                0.005, most_error);
  }
}

TEST(Untruncated, ScalesAddUpToTheCorrelation) {
  for (const Covariance covariance : covariances) {
    for (int k = 0; k < 300; ++k) {
      const double r = 1e-5 * std::pow(1.05, k);
      double sum = 0;
      for (const auto& [length, share] : random::scale_mixture(covariance)) {
        sum += share * std::exp(-r * r / (length * length));
      }
      EXPECT_NEAR(sum, correlation_at(covariance, r), 0.002) << r;
    }
  }
}

TEST(Untruncated, HasItsCovarianceAtLengthsOfAFewCells) {
  for (const Covariance covariance : covariances) {
    expect_covariance({covariance, 4, 3.0 / 96}, mesh::Shape::square, 96, 128,
                      {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {2, 1, 0}, {0, 5, 0}, {30, 0, 0}}, 0.007);
  }
}

TEST(Untruncated, HasItsCovarianceAtLengthsFarFromTheCells) {
  for (const double length : {1e-200, 0.05, 3.0}) {
    expect_covariance({Covariance::exponential, 1, length}, mesh::Shape::interval, 8, 40'000,
                      {{0, 0, 0}, {1, 0, 0}, {8, 0, 0}}, 0.008);
  }
}

TEST(Untruncated, HasALengthForEachAxis) {
  random::Field law{Covariance::exponential, 0.5};
  law.length.values = {0.3, 0.1, 0.04};
  expect_covariance(law, mesh::Shape::cube, 16, 128,
                    {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {3, 1, 1}}, 0.008);
}

TEST(Untruncated, IsGaussianWithIndependentSamplesAndKeys) {
  const random::Field law{Covariance::gaussian, 1, 0.015};
  const auto values = Sampled(law, mesh::Shape::square, 96).draw({0, 128});
  const auto others = Sampled(law, mesh::Shape::square, 96, MPI_COMM_SELF, 2).draw({0, 128});
  const auto expect_moment = [&](const auto& f, double mean, double bias) {
    expect_mean(pair_means(values, 97, {}, f), mean, bias, 0.02);
  };
  expect_moment([](double a, double) { return a; }, 0, 0);
  expect_moment([](double a, double) { return std::pow(a, 4); }, 3, 0.001);
  expect_moment([](double a, double) { return a > 2.5; }, std::erfc(2.5 / std::numbers::sqrt2) / 2,
                0);
  std::vector<double> with_next(127);
  std::vector<double> with_other(127);
  for (int j = 0; j < 127; ++j) {
    for (int id = 0; id < 97 * 97; ++id) {
      with_next[j] += values[j][id] * values[j + 1][id] / (97 * 97);
      with_other[j] += values[j][id] * others[j][id] / (97 * 97);
    }
  }
  expect_mean(with_next, 0, 0, 0.003);
  expect_mean(with_other, 0, 0, 0.003);
}

TEST(Untruncated, ASampleDependsOnNeitherTheRanksNorItsBatch) {
  const random::Field law{Covariance::exponential, 1, 0.1};
  for (const mesh::Shape shape : {mesh::Shape::l_shape, mesh::Shape::cube}) {
    const auto whole = Sampled(law, shape, 10).draw({0, 40});
    const Sampled spread(law, shape, 10, MPI_COMM_WORLD);
    const auto parts = spread.draw({13, 36});
    int differing = 0;
    for (int j = 13; j < 36; ++j) {
      for (const GlobalIndex id : spread.part.node_ids)
        differing += parts[j - 13][id] != whole[j][id];
    }
    EXPECT_EQ(differing, 0);
  }
}

}  // namespace
}  // namespace tutti::data
