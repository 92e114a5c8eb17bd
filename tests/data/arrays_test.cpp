#include <fmt/core.h>
#include <hdf5.h>

#include <cmath>
#include <numeric>
#include <random>
#include <sstream>

#include "data/array_file.hpp"
#include "data/mesh_array.hpp"
#include "data/npy_writer.hpp"
#include "io/scratch.hpp"

namespace tutti::data {
namespace {

using test::items_of;
using test::npy_file;
using test::npy_of;

std::unique_ptr<ArrayFile> opened(const std::string& bytes) {
  return open_npy(std::make_unique<std::istringstream>(bytes), "a.npy");
}

TEST(Npy, GivesBackAnyPartOfAnyTypeAndOrder) {
  using Writer = std::string (*)(const std::vector<double>&, bool);
  const std::vector<std::pair<std::string, Writer>> types{
      {"f8", items_of<double>},        {"f4", items_of<float>},
      {"i1", items_of<std::int8_t>},   {"i2", items_of<std::int16_t>},
      {"i4", items_of<std::int32_t>},  {"i8", items_of<std::int64_t>},
      {"u1", items_of<std::uint8_t>},  {"u2", items_of<std::uint16_t>},
      {"u4", items_of<std::uint32_t>}, {"u8", items_of<std::uint64_t>}};
  std::mt19937 engine(3);
  const auto below = [&](GlobalIndex n) { return static_cast<GlobalIndex>(engine() % n); };
  for (int trial = 0; trial < 500; ++trial) {
    const auto& [type, write] = types[below(count(types))];
    const bool big_endian = below(2) == 0;
    const bool column_major = below(2) == 0;
    const GlobalIndex rows = 1 + below(5);
    const GlobalIndex columns = 1 + below(20);
    const double offset = type[0] == 'f' ? -50.25 : type[0] == 'i' ? -50 : 150;
    const auto entry = [&](GlobalIndex i, GlobalIndex j) { return offset + 1.0 * (20 * i + j); };
    std::vector<double> stored(rows * columns);
    for (GlobalIndex i = 0; i < rows; ++i) {
      for (GlobalIndex j = 0; j < columns; ++j) {
        stored[column_major ? j * rows + i : i * columns + j] = entry(i, j);
      }
    }
    const std::string header = fmt::format(
        R"({{"shape":({}, {}L),  'fortran_order' : {}, 'descr': '{}{}'{}}})", rows, columns,
        column_major ? "True" : "False", big_endian ? '>' : '<', type, below(2) == 0 ? ", " : "");
    const auto file = opened(npy_file(header, write(stored, big_endian), 1 + trial % 3));
    ASSERT_EQ(file->shape(), fmt::format("({}, {})", rows, columns));

    const Interval some_rows{below(rows), rows};
    const GlobalIndex first = below(columns);
    const Interval some_columns{first, first + 1 + below(columns - first)};
    std::vector<double> expected;
    for (GlobalIndex i = some_rows.begin; i < some_rows.end; ++i) {
      for (GlobalIndex j = first; j < some_columns.end; ++j) expected.push_back(entry(i, j));
    }
    EXPECT_EQ(file->read(some_rows, some_columns), expected) << header;
  }
}

TEST(Npy, IsRefusedWhereverItIsCut) {
  const std::string whole = npy_of("2, 3", {1, 2, 3, 4, 5, 6});
  EXPECT_TRUE(opened(whole)->has_rows());
  for (std::size_t length = 0; length < whole.size(); ++length) {
    expect_input_error([&] { opened(whole.substr(0, length)); }, {"'a.npy'", "cut short"});
  }
}

TEST(Npy, NamesWhatItCannotRead) {
  const auto typed = [](const std::string& type) {
    return npy_file("{'descr': " + type + ", 'fortran_order': False, 'shape': (1,)}", "12345678");
  };
  const std::vector<std::pair<std::string, std::string>> cases{
      {typed("'<c8'"), "its type is '<c8'"},
      {typed("'|O'"), "astype(float)"},
      {typed("[('k', '<f8')]"), "'record'"},
      {npy_of("", {1}), "the shape ()"},
      {npy_of("0,", {}), "the shape (0)"},
      {npy_of("1, 1, 2", {1, 2}), "the shape (1, 1, 2)"},
      {npy_of("-1,", {1}), "damaged"},
      {npy_of("4294967296, 4294967296", {1}), "cut short"},
      {npy_of("1,", {1}) + npy_of("1,", {2}), "more follows"},
      {npy_file("{'descr': '<f8', 'shape': (1,)}", "12345678"), "damaged"},
      {npy_file("{}", "", 4), "version"}};
  for (const auto& bad : cases) expect_input_error([&] { opened(bad.first); }, {bad.second});
}

/// Writes the dataset "k" of floats, in compressed chunks unless those are empty.
void write_hdf5(const test::fs::path& path, const std::vector<hsize_t>& shape,
                const std::vector<hsize_t>& chunk, const std::vector<double>& values) {
  const hid_t file = H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const hid_t space = H5Screate_simple(count(shape), shape.data(), nullptr);
  const hid_t layout = H5Pcreate(H5P_DATASET_CREATE);
  if (!chunk.empty()) {
    H5Pset_chunk(layout, count(chunk), chunk.data());
    H5Pset_deflate(layout, 1);
  }
  const hid_t set = H5Dcreate2(file, "k", H5T_IEEE_F32BE, space, H5P_DEFAULT, layout, H5P_DEFAULT);
  H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
  for (const hid_t id : {set, layout, space, file}) H5Idec_ref(id);
}

// The mesh has more nodes than a block of either file has columns.
TEST(Arrays, GiveABatchItsOwnRowsAndNoOthers) {
  constexpr int nodes = 70'001;
  const parallel::Communicator self(MPI_COMM_SELF);
  const mesh::MeshSource source({.shape = mesh::Shape::interval, .cells = nodes - 1, .file = {}},
                                self);
  const mesh::LocalMesh line = source.distribute(self, mesh::Tracing::origins);
  std::vector<double> values(std::size_t{5} * nodes);
  std::iota(values.begin(), values.end(), 0);
  values[7] = std::nan("");
  const test::Scratch scratch;
  test::save(scratch / "a.npy", npy_of("5, 70001", values));
  write_hdf5(scratch / "plain.h5", {5, nodes}, {}, values);
  write_hdf5(scratch / "chunks.h5", {5, nodes}, {2, 1000}, values);

  std::vector<Anchor> anchors;
  for (Index node = 0; node < nodes; ++node) anchors.push_back({node});
  for (const char* name : {"a.npy", "plain.h5", "chunks.h5"}) {
    MeshInterpolations interpolations(line);
    const auto array = read_mesh_array({"k", "data.k", scratch / name, Array{"k"}},
                                       source.summary(), 5, interpolations);
    expression::Batch batch{{1, 2, 3}, {0, {}, {0.2, 0.2, 0.2}}, {}, {}};
    array->supply(batch);
    std::vector<ensemble::Lanes<double>> read(nodes);
    const auto evaluator = array->evaluator(batch);
    evaluator->move_to({line.points, anchors});
    evaluator->evaluate(0, read);
    int wrong = 0;
    for (Index node = 0; node < nodes; ++node) {
      for (const Index lane : {0, 1, 2, 15}) {
        wrong += read[node][lane] != values[std::min(1 + lane, 3) * nodes + line.node_ids[node]];
      }
    }
    EXPECT_EQ(wrong, 0) << name;
    batch.indices = {0, 2, 3};
    expect_input_error([&] { array->supply(batch); }, {"data.k: entry [0, 7]", "NaN"});
  }
}

TEST(Arrays, AreKnownByTheirContents) {
  const test::Scratch scratch;
  write_hdf5(scratch / "a.dat", {3}, {2}, {4, 5, 6});
  EXPECT_EQ(open_array(scratch / "a.dat", "/k")->read({0, 1}, {1, 3}), (std::vector<double>{5, 6}));
  expect_input_error([&] { open_array(scratch / "a.dat", "perm"); },
                     {"no dataset 'perm'", "are: k"});
  expect_input_error([&] { open_array(scratch / "a.dat", ""); }, {"give the dataset", "are: k"});
  test::save(scratch / "cut.h5", test::contents(scratch / "a.dat").substr(0, 100));
  expect_input_error([&] { open_array(scratch / "cut.h5", "k"); }, {"cut short"});
  test::save(scratch / "a.npy", "1\n2\n");
  expect_input_error([&] { format_of(scratch / "a.npy"); }, {"not a .npy file"});
  test::save(scratch / "a.npz", "PK\x03\x04....");
  expect_input_error([&] { format_of(scratch / "a.npz"); }, {"numpy.save"});
}

}  // namespace
}  // namespace tutti::data
