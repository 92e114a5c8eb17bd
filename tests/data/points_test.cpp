#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "data/scattered.hpp"
#include "mesh/geometry.hpp"
#include "support/input_error.hpp"
#include "text/words.hpp"

namespace tutti::data {
namespace {

using mesh::Point;
using Method = Measurements::Method;

class Points : public testing::Test {
 protected:
  Point random_point(int dimension) {
    Point point{};
    for (int axis = 0; axis < dimension; ++axis) point[axis] = unit(engine);
    return point;
  }

  /// The corners of the unit cube of a dimension, and random points inside it.
  PointTable cloud(int dimension, int inner) {
    PointTable table;
    for (int axis = 0; axis < dimension; ++axis) table.axes.push_back(axis);
    for (int k = 0; k < 1 << dimension; ++k) {
      table.points.push_back({1.0 * (k & 1), 1.0 * (k >> 1 & 1), 1.0 * (k >> 2)});
    }
    for (int k = 0; k < inner; ++k) table.points.push_back(random_point(dimension));
    return table;
  }

  static std::vector<Interpolation::Weight> weights_at(const Interpolation& method, Point point) {
    std::vector<Interpolation::Weight> weights;
    method.weigh(point, {}, weights);
    return weights;
  }

  /// Weights that are not negative, sum to 1 and give back the point are exact for linear data.
  static void expect_convex(const Interpolation& method, const PointTable& table, Point point,
                            double tolerance = 1e-9) {
    Point mean{};
    double sum = 0;
    for (const auto& [k, factor] : weights_at(method, point)) {
      EXPECT_GE(factor, 0);
      mesh::add_multiple(mean, factor, mesh::difference(table.points[k], point));
      sum += factor;
    }
    EXPECT_NEAR(sum, 1, 1e-12);
    EXPECT_LE(mesh::norm(mean), tolerance);
  }

  std::mt19937 engine{5};
  std::uniform_real_distribution<double> unit;
};

TEST_F(Points, LinearInterpolationIsExactForLinearData) {
  for (const int dimension : {1, 2, 3}) {
    for (const int inner : {0, 1, 300}) {
      const PointTable table = cloud(dimension, inner);
      const auto linear = interpolate_scattered(table, Method::linear);
      for (const Point& point : table.points) expect_convex(*linear, table, point);
      for (int k = 0; k < 100; ++k) expect_convex(*linear, table, random_point(dimension));
      expect_input_error(
          [&] {
            weights_at(*linear, {1.001, 0.5, 0.5});
          },
          {"(1.001, 0.5, 0.5)", "outside the data", "nearest"});
    }
  }
}

TEST_F(Points, TrianglesHaveEmptyCircumcircles) {
  const PointTable table = cloud(2, 60);
  const auto linear = interpolate_scattered(table, Method::linear);
  for (int trial = 0; trial < 100; ++trial) {
    const auto weights = weights_at(*linear, random_point(2));
    ASSERT_EQ(weights.size(), 3U);
    for (const Point& other : table.points) {
      std::array<Point, 3> lifted{};
      for (int k = 0; k < 3; ++k) {
        lifted[k] = mesh::difference(table.points[weights[k].value], other);
        lifted[k][2] = mesh::dot(lifted[k], lifted[k]);
      }
      const double turn = mesh::cross(mesh::difference(lifted[1], lifted[0]),
                                      mesh::difference(lifted[2], lifted[0]))[2];
      EXPECT_LE(turn * mesh::dot(mesh::cross(lifted[0], lifted[1]), lifted[2]), 1e-14);
    }
  }
}

TEST_F(Points, GridsOnAMapReachTheirOwnEdges) {
  const Point origin{512'000, 5'400'000, -30};
  for (const int layers : {1, 4}) {
    PointTable table{{0, 1, 2}, {}, {}};
    for (int k = 0; k < 25 * layers; ++k) {
      const int layer = k / 25;
      table.points.push_back(
          {origin[0] + 100.1 * (k % 5), origin[1] + 50 * (k / 5 % 5), origin[2] + 2 * layer});
    }
    const auto linear = interpolate_scattered(table, Method::linear);
    for (int trial = 0; trial < 300; ++trial) {
      Point share = random_point(3);
      share[trial % 3] = std::round(4 * share[trial % 3]) / 4;
      const Point point{origin[0] + 400.4 * share[0], origin[1] + 200 * share[1],
                        origin[2] + 2 * (layers - 1) * share[2]};
      expect_convex(*linear, table, point, 1e-7);
    }
  }
}

TEST_F(Points, ALineOfRoundedPointsServesThatLineAlone) {
  const PointTable table{{0, 1}, {{0, 0, 0}, {3, 1, 0}, {1, 0.333333, 0}, {2, 0.666667, 0}}, {}};
  const auto linear = interpolate_scattered(table, Method::linear);
  for (const double x : {0.0, 0.4, 1.5, 3.0}) expect_convex(*linear, table, {x, x / 3, 0}, 1e-6);
  expect_input_error([&] { weights_at(*linear, {1, 0.4, 0}); }, {"outside"});
}

TEST_F(Points, NearestIsTheNearestOfAll) {
  for (const int dimension : {1, 2, 3}) {
    const PointTable table = cloud(dimension, 500);
    const auto nearest = interpolate_scattered(table, Method::nearest);
    for (int trial = 0; trial < 100; ++trial) {
      Point point = random_point(dimension);
      point[0] = 3 * point[0] - 1;
      const auto best =
          std::min_element(table.points.begin(), table.points.end(), [&](auto& a, auto& b) {
            return mesh::squared_distance(a, point) < mesh::squared_distance(b, point);
          });
      EXPECT_EQ(weights_at(*nearest, point).at(0).value, best - table.points.begin());
    }
  }
}

TEST_F(Points, TablesAreReadInEveryDialect) {
  for (int trial = 0; trial < 60; ++trial) {
    const std::string mark = std::array{",", ";", "\t", "  ", " | "}[trial % 5];
    std::string text = trial % 2 == 0 ? "Boreholes, spring survey\n\n" : "";
    text += fmt::format("well{0}K{0}y{0}X[m]\n", mark);
    PointTable expected = cloud(2, trial);
    for (const Point& point : expected.points) {
      expected.values.push_back(1e-5 * unit(engine));
      const std::string row =
          fmt::format("w1{0}{1}{0}{2}{0}{3}\n", mark, expected.values.back(), point[1], point[0]);
      text += mark != "," && trial % 3 == 0 ? text::replaced(row, ".", ",") : row;
    }
    const PointTable read = parse_point_table(text, "t.csv", {"k"}, {0, 1});
    EXPECT_EQ(read.points, expected.points) << text;
    EXPECT_EQ(read.values, expected.values);
  }
}

TEST_F(Points, AProfileNamesItsOneAxis) {
  const PointTable read =
      parse_point_table("depth,k\n0,1\n2,5\n2,5\n", "t.csv", {"k", {"", "", "depth"}}, {0, 1, 2});
  EXPECT_EQ(read.values, (std::vector<double>{1, 5}));
  const auto weights = weights_at(*interpolate_scattered(read, Method::linear), {7, -3, 0.5});
  double value = 0;
  for (const auto& [k, factor] : weights) value += factor * read.values[k];
  EXPECT_DOUBLE_EQ(value, 2);
}

TEST_F(Points, FaultyTablesNameTheLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"x,k\n0,1\n", "line 1: there is no column 'y'"},
      {"x,y,kk\n0,0,1\n", "no column 'k' among x, y, kk"},
      {"x,y,k\n0,0,1\n1,0,NaN\n", "line 3: 'NaN' in column 'k'"},
      {"x,y,k\n0,,1\n", "line 2: column 'y' is empty"},
      {"x,y,k\n0,0,1\n1,0,2\n0,0,3\n",
       "line 4: the point has the value 3, but on line 2 it has 1"}};
  for (const auto& bad : cases) {
    expect_input_error(
        [&] {
          parse_point_table(bad.first, "t.csv", {"k"}, {0, 1});
        },
        {"t.csv", bad.second});
  }
}

}  // namespace
}  // namespace tutti::data
