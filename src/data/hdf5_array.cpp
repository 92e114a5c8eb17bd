#include <fmt/ranges.h>
#include <hdf5.h>

#include <algorithm>
#include <array>

#include "data/array_file.hpp"

namespace tutti::data {
namespace {

/// Releases an identifier, unless the call that made it failed.
struct Owned {
  explicit Owned(hid_t made) : id(made) {}
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() {
    if (id >= 0) H5Idec_ref(id);
  }

  const hid_t id;
};

hid_t open_to_read(const std::filesystem::path& path) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Owned access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(access.id, false, true);  // Many cluster file systems have no locks.
  return H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id);
}

std::vector<std::string> datasets_in(hid_t file) {
  using Names = std::vector<std::string>;
  const auto note = [](hid_t root, const char* name, const H5L_info_t*, void* listed) -> herr_t {
    constexpr int enough = 20;
    Names& names = *static_cast<Names*>(listed);
    if (Owned(H5Dopen2(root, name, H5P_DEFAULT)).id >= 0) names.emplace_back(name);
    return count(names) == enough ? 1 : 0;
  };
  Names names;
  H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, note, &names);
  return names;
}

class Hdf5Array final : public ArrayFile {
 public:
  Hdf5Array(const std::filesystem::path& path, const std::string& name)
      : ArrayFile(path.string()),
        file_(open_to_read(path)),
        dataset_(H5Dopen2(file_.id, name.c_str(), H5P_DEFAULT)),
        space_(H5Dget_space(dataset_.id)) {
    if (file_.id < 0) refuse("HDF5 cannot open it; it may be cut short, or still being written");
    if (dataset_.id < 0) {
      refuse(fmt::format("{}. Its datasets are: {}",
                         name.empty() ? "give the dataset" : "it has no dataset '" + name + "'",
                         fmt::join(datasets_in(file_.id), ", ")));
    }
    const H5T_class_t kind = H5Tget_class(Owned(H5Dget_type(dataset_.id)).id);
    if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM) {
      refuse(fmt::format("the dataset '{}' does not hold real numbers", name));
    }
    std::vector<hsize_t> sizes(std::max(0, H5Sget_simple_extent_ndims(space_.id)));
    H5Sget_simple_extent_dims(space_.id, sizes.data(), nullptr);
    set_shape({sizes.begin(), sizes.end()});
  }

  /// Whole chunks, since HDF5 unpacks all of a compressed one for any part of it.
  Extents block() const override {
    std::array<hsize_t, 2> chunk{1, 1};
    const Owned layout(H5Dget_create_plist(dataset_.id));
    if (H5Pget_layout(layout.id) == H5D_CHUNKED) {
      H5Pget_chunk(layout.id, 2 - first_axis(), &chunk[first_axis()]);
    }
    const auto rows = static_cast<GlobalIndex>(chunk[0]);
    const auto columns = static_cast<GlobalIndex>(chunk[1]);
    return {rows, columns * std::max<GlobalIndex>(1, block_entries / (rows * columns))};
  }

  std::vector<double> read(Interval rows, Interval columns) override {
    const std::array start{static_cast<hsize_t>(rows.begin), static_cast<hsize_t>(columns.begin)};
    const std::array size{static_cast<hsize_t>(rows.size()), static_cast<hsize_t>(columns.size())};
    const int axis = first_axis();
    H5Sselect_hyperslab(space_.id, H5S_SELECT_SET, &start[axis], nullptr, &size[axis], nullptr);
    const Owned memory(H5Screate_simple(2 - axis, &size[axis], nullptr));
    std::vector<double> values(size[0] * size[1]);
    if (H5Dread(dataset_.id, H5T_NATIVE_DOUBLE, memory.id, space_.id, H5P_DEFAULT, values.data()) <
        0) {
      refuse("the dataset is damaged, or needs a filter that this HDF5 lacks. Compress with gzip");
    }
    return values;
  }

 private:
  /// Of a row and a column, the first that the dataset has.
  int first_axis() const { return has_rows() ? 0 : 1; }

  Owned file_;
  Owned dataset_;
  Owned space_;
};

}  // namespace

std::unique_ptr<ArrayFile> open_hdf5(const std::filesystem::path& file,
                                     const std::string& dataset) {
  return std::make_unique<Hdf5Array>(file, dataset);
}

}  // namespace tutti::data
