#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <numbers>

#include "random/inputs.hpp"
#include "support/input_error.hpp"

namespace tutti::random {
namespace {

using mesh::Point;
using mesh::Shape;
using std::numbers::pi;

mesh::MeshOptions shape(Shape kind, GlobalIndex cells = 4) { return {kind, cells, {}, 0}; }

KarhunenLoeve expand(const Field& field, const mesh::MeshOptions& options,
                     MPI_Comm communicator = MPI_COMM_WORLD) {
  const parallel::Communicator ranks(communicator);
  return {field, mesh::MeshSource(options, ranks), ranks};
}

std::vector<double> modes_at(const KarhunenLoeve& field, const std::vector<Point>& points) {
  std::vector<double> values(points.size() * field.terms());
  field.modes(points, values);
  return values;
}

double covariance(const KarhunenLoeve& field, const Point& a, const Point& b) {
  const std::vector<double> values = modes_at(field, {a, b});
  double sum = 0;
  for (int k = 0; k < field.terms(); ++k) sum += values[k] * values[field.terms() + k];
  return sum;
}

void expect_near(const std::vector<double>& a, const std::vector<double>& b, double tolerance) {
  ASSERT_EQ(a.size(), b.size());
  for (std::size_t i = 0; i < a.size(); ++i) EXPECT_NEAR(a[i], b[i], tolerance) << "at " << i;
}

/// Mode k of exp(-r/L) on the unit interval is cos(ω(x - 1/2) - kπ/2), where ω + 2 atan(ωL) is
/// (k + 1)π.
struct ExponentialMode {
  ExponentialMode(int k, double length) : phase(k * pi / 2) {
    double low = 0;
    for (double step = (k + 1) * pi; step > 1e-14; step /= 2) {
      if (low + step + 2 * std::atan((low + step) * length) < (k + 1) * pi) low += step;
    }
    frequency = low;
    eigenvalue = 2 * length / (1 + std::pow(frequency * length, 2));
  }
  double operator()(double x) const {
    const double norm_squared = (1 + std::cos(2 * phase) * std::sin(frequency) / frequency) / 2;
    return std::sqrt(eigenvalue / norm_squared) * std::cos(frequency * (x - 0.5) - phase);
  }
  double phase;
  double frequency;
  double eigenvalue;
};

TEST(Fields, HaveTheKnownEigenvaluesOnTheLShape) {
  const KarhunenLoeve field =
      expand({Covariance::gaussian, 1, std::sqrt(0.5), 3}, shape(Shape::l_shape));
  expect_near(field.eigenvalues(), {0.47012, 0.14323, 0.08198}, 5e-6);
  EXPECT_NEAR(field.energy(), (0.47012 + 0.14323 + 0.08198) / 0.75, 2e-5);
}

TEST(Fields, MatchTheExponentialsExactModes) {
  const KarhunenLoeve field = expand({Covariance::exponential, 4, 0.3, 10}, shape(Shape::interval));
  for (int k = 0; k < 10; ++k) {
    const ExponentialMode exact(k, 0.3);
    EXPECT_NEAR(field.eigenvalues()[k] / (4 * exact.eigenvalue), 1, 1e-5);
    const double sign = modes_at(field, {{0, 0, 0}})[k] * exact(0) > 0 ? 1 : -1;
    for (const double x : {0.0, 0.13, 0.5, 0.97}) {
      EXPECT_NEAR(sign * modes_at(field, {{x, 0, 0}})[k], 2 * exact(x), 2e-4);
    }
  }
}

TEST(Fields, AddUpToTheirCovariance) {
  const Point a{0.2, 0.3, 0};
  const Point b{0.5, 0.7, 0};  // At a distance of 0.5.
  const double s3 = std::sqrt(3) * 0.5 / 0.8;
  const double s5 = std::sqrt(5) * 0.5 / 0.8;
  const std::vector<std::pair<Covariance, double>> cases{
      {Covariance::gaussian, std::exp(-0.25 / 0.64)},
      {Covariance::exponential, std::exp(-0.5 / 0.8)},
      {Covariance::matern32, (1 + s3) * std::exp(-s3)},
      {Covariance::matern52, (1 + s5 + s5 * s5 / 3) * std::exp(-s5)}};
  for (const auto& [kind, correlation] : cases) {
    const KarhunenLoeve field = expand({kind, 2, 0.8, 40}, shape(Shape::square));
    // The terms left out have about this much variance at each point.
    EXPECT_NEAR(covariance(field, a, b), 2 * correlation, 2 * (1 - field.energy()) + 1e-9);
    EXPECT_GT(field.energy(), 0.93);
  }
}

TEST(Fields, HaveALengthForEachAxis) {
  Field law{Covariance::gaussian, 2, 1.0, 0, 0.99999};
  law.length.values = {0.8, 0.2};
  const KarhunenLoeve field = expand(law, shape(Shape::square));
  for (const Point& step : {Point{0.4, 0, 0}, Point{0, 0.1, 0}, Point{0.3, 0.3, 0}}) {
    EXPECT_NEAR(covariance(field, {0.2, 0.3, 0}, {0.2 + step[0], 0.3 + step[1], 0}),
                2 * std::exp(-std::pow(step[0] / 0.8, 2) - std::pow(step[1] / 0.2, 2)), 1e-4);
  }
}

TEST(Fields, SpreadTheirCentresInCorrelationLengths) {
  const Field plain{Covariance::matern32, 1, 0.3, 8};
  const std::vector<double> on_cube = expand(plain, shape(Shape::cube)).eigenvalues();
  Field layered = plain;
  layered.length.values = {300, 150, 0.6};
  mesh::MeshOptions slab = shape(Shape::cube);
  slab.scale = {1000, 500, 2};
  const KarhunenLoeve field = expand(layered, slab);
  for (int k = 0; k < 8; ++k) EXPECT_NEAR(field.eigenvalues()[k] / 1e6 / on_cube[k], 1, 1e-8);

  // A strip that is far thinner than the length has the modes of an interval.
  mesh::MeshOptions strip = shape(Shape::square);
  strip.scale = {1, 1e-5};
  const KarhunenLoeve thin = expand({Covariance::exponential, 1, 0.02, 3}, strip);
  EXPECT_NEAR(thin.eigenvalues()[2] / 1e-5 / ExponentialMode(2, 0.02).eigenvalue, 1, 1e-3);
}

TEST(Fields, FindEveryCopyOfTheCubesEigenvalues) {
  // The Gaussian covariance is a product over the axes, and so are its eigenvalues.
  const std::vector<double> line =
      expand({Covariance::gaussian, 1, 0.6, 6}, shape(Shape::interval)).eigenvalues();
  std::vector<double> products;
  for (int i = 0; i < 216; ++i) products.push_back(line[i % 6] * line[i / 6 % 6] * line[i / 36]);
  std::sort(products.rbegin(), products.rend());
  products.resize(20);
  expect_near(expand({Covariance::gaussian, 1, 0.6, 20}, shape(Shape::cube)).eigenvalues(),
              products, 1e-9);
}

TEST(Fields, HaveTheSameModesWhateverTheRanksOrTheCut) {
  const std::vector<Point> points{{0.1, 0.8, 0}, {0.6, 0.3, 0}, {1, 1, 0}};
  // The second eigenvalue of the square is double.
  const KarhunenLoeve two = expand({Covariance::matern32, 1, 0.5, 2}, shape(Shape::square, 128));
  const KarhunenLoeve alone =
      expand({Covariance::matern32, 1, 0.5, 2}, shape(Shape::square, 128), MPI_COMM_SELF);
  expect_near(modes_at(two, points), modes_at(alone, points), 1e-12);
  const KarhunenLoeve more = expand({Covariance::matern32, 1, 0.5, 12}, shape(Shape::square, 128));
  std::vector<double> leading = modes_at(more, {points[0]});
  leading.resize(2);
  expect_near(modes_at(two, {points[0]}), leading, 1e-7);
}

// Release 0.1.0 found these from the whole matrix, without the mirrors of the square and the cube.
// The cube's centres are 13 to a side, so some lie on its mirrors.
TEST(Fields, KeepTheModesThatWereReleased) {
  const auto sample_at = [](const Field& field, Shape kind, const Point& point) {
    const std::vector<double> modes = modes_at(expand(field, shape(kind)), {point});
    double sum = 0;
    for (int k = 0; k < count(modes); ++k) sum += modes[k] * std::sin(k + 1);
    return sum;
  };
  EXPECT_NEAR(sample_at({Covariance::gaussian, 1, 0.5, 30}, Shape::square, {0.3, 0.2, 0}),
              0.868527433310, 1e-9);
  EXPECT_NEAR(sample_at({Covariance::exponential, 1, 0.3, 50}, Shape::l_shape, {0.3, 0.2, 0}),
              0.331389855152, 1e-9);
  EXPECT_NEAR(sample_at({Covariance::exponential, 1, 0.3, 90}, Shape::cube, {0.3, 0.2, 0.7}),
              0.752384634993, 1e-9);
}

TEST(Fields, AreInterpolatedAccuratelyOnFineMeshes) {
  const Field field{Covariance::gaussian, 1, 0.5, 6};
  for (const auto& [kind, tolerance] :
       {std::pair{Shape::interval, 1e-9}, {Shape::l_shape, 1e-6}, {Shape::cube, 1e-4}}) {
    const double y = kind == Shape::interval ? 0 : 1;
    const double z = kind == Shape::cube ? 1 : 0;
    // The L-shape's lattice does not reach the third point.
    const std::vector<Point> points{
        {0, 0, 0}, {0.31, 0.77 * y, 0.4 * z}, {0.9, 0.9 * y, z}, {0.999, 0.5 * y, 0.01 * z}};
    const GlobalIndex fine = kind == Shape::interval ? 4096 : kind == Shape::cube ? 32 : 128;
    expect_near(modes_at(expand(field, shape(kind, fine)), points),
                modes_at(expand(field, shape(kind)), points), tolerance);
  }
}

/// A point of one of two unit squares, 30 apart in a tilted plane far from the origin.
Point on_tilted_square(int piece, double u, double v) {
  return {5e5 + 30 * piece + u, 0.6 * v, 7 + 0.8 * v};
}

std::filesystem::path write_tilted_squares() {
  const parallel::Communicator world(MPI_COMM_WORLD);
  const std::filesystem::path path = fmt::format("tilted-{}-{}.msh", world.size(), world.rank());
  std::ofstream file(path);
  file << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n";
  for (int node = 0; node < 8; ++node) {
    const Point p = on_tilted_square(node / 4, node & 1, (node >> 1) & 1);
    file << fmt::format("{} {} {} {}\n", node + 1, p[0], p[1], p[2]);
  }
  file << "$EndNodes\n$Elements\n4\n1 2 0 1 2 4\n2 2 0 1 4 3\n3 2 0 5 6 8\n4 2 0 5 8 7\n"
          "$EndElements\n";
  return path;
}

TEST(Fields, LiveOnTiltedMeshesInSeveralPieces) {
  const std::filesystem::path path = write_tilted_squares();
  const KarhunenLoeve both = expand({Covariance::gaussian, 1, 0.7, 6}, {Shape::square, 1, path, 8});
  std::filesystem::remove(path);
  const KarhunenLoeve one = expand({Covariance::gaussian, 1, 0.7, 3}, shape(Shape::square));
  for (int k = 0; k < 6; ++k)
    EXPECT_NEAR(both.eigenvalues()[k] / one.eigenvalues()[k / 2], 1, 5e-3);
  const Point a = on_tilted_square(1, 0.2, 0.9);
  EXPECT_NEAR(covariance(both, a, on_tilted_square(1, 0.4, 0.5)),
              covariance(one, {0.2, 0.9, 0}, {0.4, 0.5, 0}), 5e-3);
  EXPECT_NEAR(covariance(both, a, on_tilted_square(0, 0.4, 0.5)), 0, 1e-6);
}

TEST(Fields, TakeTheFewestTermsThatReachTheEnergy) {
  double kept = 0;
  int terms = 0;
  while (kept < 0.95) kept += ExponentialMode(terms++, 0.2).eigenvalue;
  const parallel::Communicator world(MPI_COMM_WORLD);
  const Inputs inputs = make_inputs({{"g", Field{Covariance::exponential, 3, 0.2, 0, 0.95}}},
                                    {Method::sobol, 0, 8, 0, {}}, {"g"},
                                    mesh::MeshSource(shape(Shape::interval), world), world);
  EXPECT_EQ(inputs.sampler.width(), terms);
  const KarhunenLoeve& field = inputs.fields.at("g");
  EXPECT_NEAR(field.energy(), kept, 1e-5);
  EXPECT_NEAR(std::abs(modes_at(field, {{0.3, 0, 0}})[1]),
              std::sqrt(3) * std::abs(ExponentialMode(1, 0.2)(0.3)), 2e-4);
}

TEST(Fields, TakeMoreCentresForAShortLength) {
  // Long waves keep all of the correlation's integral, √π L, but for a share of (πL)² / 4.
  const double length = 0.003;
  const KarhunenLoeve field = expand({Covariance::gaussian, 1, length, 1}, shape(Shape::interval));
  EXPECT_NEAR(field.eigenvalues()[0] / (std::sqrt(pi) * length), 1 - std::pow(pi * length, 2) / 4,
              1e-6);
}

TEST(Fields, HaveZeroModesBeyondRounding) {
  const KarhunenLoeve field = expand({Covariance::gaussian, 1, 2, 30}, shape(Shape::interval));
  EXPECT_EQ(field.eigenvalues().back(), 0);
  EXPECT_NEAR(covariance(field, {0.1, 0, 0}, {0.9, 0, 0}), std::exp(-0.16), 1e-10);
}

TEST(Fields, RefuseWhatIsOutOfReachOnEveryRank) {
  const parallel::Communicator world(MPI_COMM_WORLD);
  const mesh::MeshSource square(shape(Shape::square), world);
  const auto make = [&](const Field& field) {
    return [&, field] { make_inputs({{"g", field}}, {}, {}, square, world); };
  };
  expect_input_error(make({Covariance::exponential, 1, 0.1, 0, 0.99}), {"random.g.energy", "1000"});
  expect_input_error(make({Covariance::gaussian, 1, 0.012, 3}), {"random.g.length", "units"});
  expect_input_error(make({Covariance::gaussian, 1, 1, 5000}), {"random.g.terms", "1000"});
}

}  // namespace
}  // namespace tutti::random
